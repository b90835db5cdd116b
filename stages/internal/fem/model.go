// Package fem is the finite element model that the stages share: element
// matrices, the stiffness pattern, assembly, and the factor of the stiffness.
package fem

import (
	"cmp"
	"sync"

	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/dofmap"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
	"fvsa/stages/internal/sparse"
)

// Model derives what the stages need from a mesh. Its function fields build
// their piece on the first call, so that a lone stage pays only for what it uses.
// Whatever depends on the supports is asked of the model of one of the Systems.
type Model struct {
	Mesh     *table.Mesh
	SoftKill float64  // ε: the problem's, unless the latest design has its own
	Systems  []System // just the model itself, if all cases share their supports

	Around          func() cell.Lists       // the elements at each node
	Neighbours      func() cell.Lists       // the nodes that share an element with each node, itself included, ascending
	Rings           func() cell.Lists       // the neighbours of each element's nodes, less those nodes
	Dofs            func() cell.Lists       // of each element, fixed ones included
	Maps            func() []*dofmap.Map    // by load case; they differ only in their values
	Fixed           func() []bool           // by dof: it is no unknown
	Transfers       func() []*Transfer      // by element; nil if none has one
	Pattern         func() *table.Pattern   // of K and of its selective inverse
	Slots           func() cell.Lists       // where each element's packed triangle lies in the pattern
	ElementMatrices func() *ElementMatrices // element stiffnesses
	ElementFactors  func() []ElementFactor  // their factors, in the same order
	ElementLoads    func() [][]ElementLoad  // by load case and element
	Blocks          func() *Blocks          // K by node rows
	Stencils        func() []Stencil        // K around each element of a plane grid; nil on other meshes
	Analysis        func() *sparse.Analysis // the ordering and symbolic factor

	problemSoftKill float64
	bands           func() []band
	factor          *sparse.Factor
	factored        *table.Matrix // what factor holds, or nil
	whole           *table.Matrix // the matrix that was last split
	parts           []*table.Matrix
}

// Handle carries a Model across the public API without exposing it.
type Handle struct{ model Model }

// Of opens a handle.
func Of(h *Handle) *Model { return &h.model }

// NewHandle returns a handle on a model of which nothing is built yet.
func NewHandle(mesh *table.Mesh, softKill float64) *Handle {
	h := &Handle{Model{Mesh: mesh, problemSoftKill: softKill}}
	m := Of(h)
	m.Around = sync.OnceValue(func() cell.Lists { return cell.AroundNodes(mesh) })
	m.Neighbours = sync.OnceValue(m.buildNeighbours)
	m.Rings = sync.OnceValue(m.buildRings)
	m.Dofs = sync.OnceValue(m.buildDofs)
	m.Maps = sync.OnceValue(m.buildMaps)
	m.Fixed = func() []bool { return m.Maps()[0].Fixed }
	m.Transfers = sync.OnceValue(m.buildTransfers)
	m.Pattern = sync.OnceValue(m.buildPattern)
	m.Slots = sync.OnceValue(m.buildSlots)
	m.ElementMatrices = sync.OnceValue(m.buildElementMatrices)
	m.Blocks = sync.OnceValue(m.buildBlocks)
	m.Analysis = sync.OnceValue(func() *sparse.Analysis {
		return sparse.Analyse(m.Pattern(), mesh.DofsPerNode(), m.orderedNodes())
	})
	m.bands = sync.OnceValue(m.buildBands)
	m.Systems = m.buildSystems()
	m.setSoftKill(softKill)
	return h
}

// For opens a handle for work on one design, which may have an ε of its own.
func For(h *Handle, t *table.Topology) *Model {
	m := Of(h)
	if softKill := cmp.Or(t.SoftKill, m.problemSoftKill); softKill != m.SoftKill {
		m.setSoftKill(softKill)
	}
	return m
}

// setSoftKill drops what has ε in it. Scaling that instead would round in one
// way in a run, and in another in a stage command.
func (m *Model) setSoftKill(softKill float64) {
	m.SoftKill = softKill
	m.ElementFactors = sync.OnceValue(m.buildElementFactors)
	m.ElementLoads = sync.OnceValue(m.buildElementLoads)
	m.Stencils = sync.OnceValue(m.buildStencils)
	for i := 0; i < len(m.Systems) && m.isSplit(); i++ {
		m.Systems[i].setSoftKill(softKill)
	}
}

// IsPlain reports whether the model has only fixed loads, and one set of supports at zero.
func (m *Model) IsPlain() bool {
	return !meshdata.IsConstrained(m.Mesh) && !meshdata.AnyFollowsDesign(m.Mesh)
}

// Positions appends the coordinates of an element's nodes to x.
func (m *Model) Positions(x [][3]float64, e int) [][3]float64 {
	for _, node := range m.Mesh.Elements[e].Nodes {
		x = append(x, m.Mesh.Nodes[node].Position)
	}
	return x
}

func (m *Model) buildDofs() cell.Lists {
	dofs := cell.Lists{Start: make([]int, 1, len(m.Mesh.Elements)+1)}
	for e := range m.Mesh.Elements {
		dofs.IDs = AppendDofs(dofs.IDs, m.Mesh.Elements[e].Nodes, m.Mesh.DofsPerNode())
		dofs.Start = append(dofs.Start, len(dofs.IDs))
	}
	return dofs
}

// AppendDofs appends the dofs of some nodes to dofs.
func AppendDofs(dofs, nodes []int32, dofsPerNode int) []int32 {
	width := int32(dofsPerNode)
	for _, node := range nodes {
		for axis := range width {
			dofs = append(dofs, width*node+axis)
		}
	}
	return dofs
}

// MaxElementDofs is the size of the largest kind of element, for scratch space.
var MaxElementDofs = func() (most int) {
	for _, c := range refcell.All() {
		most = max(most, c.Dimension*len(c.Nodes))
	}
	return most
}()

// Sign is s: a switch adds s·K_i to the stiffness matrix.
func Sign(solid bool) float64 {
	if solid {
		return -1
	}
	return 1
}
