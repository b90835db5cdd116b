// Package meshdata defines the mesh in memory. Other modules reach its types
// through their aliases in formats/table, so their fields and methods are public.
package meshdata

// Mesh is the tables under mesh/: all that later stages know of the geometry,
// materials, supports and loads. A dof is DofsPerNode·node + axis.
type Mesh struct {
	Nodes     []Node
	Elements  []Element
	Materials []Material
	Supports  []int32 // the fixed dofs, ascending
	Cases     []LoadCase
}

// Node is a row of mesh/nodes. Every node belongs to an element.
type Node struct {
	Position [3]float64 // z is 0 in 2D
	Tag      int64      // its number in the imported file; on a grid, its id
}

// Element is a row of mesh/elements.
type Element struct {
	Kind     Kind
	Frozen   Frozen
	Material int32 // index into Mesh.Materials
	// Leader is the lowest id among the element and its mirror images, which
	// all switch together. Without symmetry it is the element's own id.
	Leader   int32
	Nodes    []int32
	Centroid [3]float64
	Volume   float64 // includes the thickness in 2D
	Tag      int64   // its number in the imported file; on a grid, its id
}

// Frozen says whether an element is held in one state.
type Frozen uint8

// The states that a region can impose.
const (
	NotFrozen Frozen = iota
	FrozenSolid
	FrozenVoid
)

// Law is a material's constitutive law.
type Law string

// The laws. A mesh is either all conduction or all elastic.
const (
	PlaneStress Law = "plane_stress"
	PlaneStrain Law = "plane_strain"
	Elastic3D   Law = "elastic_3d"
	Conduction  Law = "conduction"
)

// Material is a row of mesh/materials.
type Material struct {
	Name         string
	Law          Law
	Young        float64
	Poisson      float64
	Conductivity float64
	Thickness    float64 // 1 in 3D
}

// LoadCase is a row of mesh/load_cases with its rows of mesh/loads.
type LoadCase struct {
	Name   string
	Weight float64
	Loads  []Load // by ascending dof; none is zero or on a fixed dof
}

// Load is a nodal force, or heat flow, on one dof.
type Load struct {
	Dof   int32
	Value float64
}

// Dimension is 2 or 3.
func (m *Mesh) Dimension() int { return m.Elements[0].Kind.Dimension() }

// DofsPerNode is 1 for conduction and the dimension for elasticity.
func (m *Mesh) DofsPerNode() int {
	if m.Materials[0].Law == Conduction {
		return 1
	}
	return m.Dimension()
}

// Dofs counts all degrees of freedom, fixed ones included.
func (m *Mesh) Dofs() int { return m.DofsPerNode() * len(m.Nodes) }
