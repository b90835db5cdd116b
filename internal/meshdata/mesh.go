// Package meshdata defines the mesh in memory. Other modules reach its types
// through their aliases in formats/table, so their fields and methods are public.
package meshdata

// Mesh is the tables under mesh/: all that later stages know of the geometry,
// materials, supports and loads. A dof is DofsPerNode·node + axis.
type Mesh struct {
	Nodes     []Node
	Elements  []Element
	Materials []Material
	Supports  []int32 // the dofs that every case fixes at zero, ascending
	Cases     []LoadCase

	References  []Reference  // unknowns that follow the nodes' dofs: number i is dof Dofs()+i
	Constraints []Constraint // those of every case, whose values are 0

	// Responses are the objective, then the limits, and last any frequency that is only
	// reported. There are none if the objective is the compliance and that is all.
	Responses []Response
	Masses    []PointMass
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
	Thickness    float64 // 1 in 3D, and if axisymmetric

	Formulation Formulation
	// Axisymmetric makes a plane element a ring about the y axis. Its law is
	// then plane strain, with the hoop strain added, or conduction.
	Axisymmetric bool
	Density      float64

	// These are in the axes of the Orientation, and are zero if not used.
	Expansion      [3]float64
	Conductivities [3]float64 // in place of Conductivity
	// Moduli replace Young and Poisson. They are the lower triangle, row after
	// row, of the matrix for the strains 11, 22, 33, 12, 13 and 23.
	Moduli      [21]float64
	Orientation Orientation
}

// Orientation is a material's axes. The zero value is the global ones.
type Orientation struct {
	// If Cylindrical, the axes are radial, tangential and along the line from
	// point A to point B. Otherwise A is the first, and B lies in its plane with
	// the second.
	Cylindrical bool
	A, B        [3]float64
}

// Formulation is how an element's stiffness is integrated.
type Formulation string

// The formulations. One that a kind lacks leaves it fully integrated.
const (
	Full         Formulation = ""
	Reduced      Formulation = "reduced"      // fewer points, with hourglass control
	Incompatible Formulation = "incompatible" // bending modes inside a Quad4 or Hex8
	// ReducedCalculiX takes a Quad4's hourglass control from a brick of its thickness.
	ReducedCalculiX Formulation = "reduced_calculix"
	// IncompatibleCalculiX leaves out the correction of the modes for distortion.
	IncompatibleCalculiX Formulation = "incompatible_calculix"
)

// LoadCase is a row of mesh/load_cases with its rows of mesh/loads.
type LoadCase struct {
	Name   string
	Weight float64
	Loads  []Load // by ascending dof; none is zero or on one of the Supports

	Constraints  []Constraint // its own supports and prescribed values
	BodyLoads    []BodyLoad   // by ascending element
	Temperatures []Temperature
	Films        []Film // by ascending element
}

// Reference is a row of mesh/references: one motion of a point that belongs to
// no element, or one rotation of any node.
type Reference struct {
	Node
	Axis int // 0 to 2 along x, y and z, and 3 to 5 about them
}

// Constraint is the rows of mesh/constraints for one equation: the sum of its
// terms is the value. The first term's dof is the one to eliminate, if it can be.
type Constraint struct {
	Terms []Term
	Value float64
}

// Term is a multiple of a dof.
type Term struct {
	Dof         int32
	Coefficient float64
}

// BodyLoad is a row of mesh/body_loads: gravity and spin on an element's mass.
type BodyLoad struct {
	Element      int32
	Gravity      [3]float64
	Spin         float64    // the square of the angular velocity
	Origin, Axis [3]float64 // a point on the axis of spin, and its unit direction
}

// Temperature is a row of mesh/temperatures: how far a node is above the
// temperature at which it has no thermal strain.
type Temperature struct {
	Node int32
	Rise float64
}

// Film is a row of mesh/films: convection from one side of an element.
type Film struct {
	Element, Side     int32
	Coefficient, Sink float64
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
