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
	"fvsa/internal/solver"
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
	ElementFactors  func() *ElementFactors  // their factors, as the latest design has them
	ElementLoads    func() [][]ElementLoad  // by load case and element, likewise
	StressMaps      func() *StressMaps      // from dofs to stress
	Blocks          func() *Blocks          // K by node rows
	Stencils        func() []Stencil        // K around each element of a plane grid; nil on other meshes
	Analysis        func() *sparse.Analysis // the ordering and symbolic factor

	problemSoftKill float64
	choice          Choice
	bands           func() []band
	rowStarts       func() []int32
	across          func() cell.Lists
	wholeFactors    func() []ElementFactor // in the order of the matrices
	wholeLoads      func() [][]ElementLoad
	elementMasses   func() [][]float64

	design       *table.Topology // the latest, unless the method is direct
	path         solver.Path
	condensation func() *condensation // nil unless the path has one

	factor    *sparse.Factor
	factored  *direct // what factor holds, or nil
	iterative *iterative
	whole     *table.Matrix // the matrix that was last split
	parts     []*table.Matrix
}

// Handle carries a Model across the public API without exposing it.
type Handle struct{ model Model }

// Of opens a handle.
func Of(h *Handle) *Model { return &h.model }

// NewHandle returns a handle on a model of which nothing is built yet.
func NewHandle(mesh *table.Mesh, softKill float64) *Handle {
	return NewHandleWith(mesh, softKill, Choice{})
}

// NewHandleWith is NewHandle for a model that may solve by other paths than the direct one.
func NewHandleWith(mesh *table.Mesh, softKill float64, choice Choice) *Handle {
	h := &Handle{Model{Mesh: mesh, problemSoftKill: softKill, choice: choice}}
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
	m.StressMaps = sync.OnceValue(m.buildStressMaps)
	m.elementMasses = sync.OnceValue(m.buildElementMasses)
	m.Blocks = sync.OnceValue(m.buildBlocks)
	m.Analysis = sync.OnceValue(func() *sparse.Analysis {
		return sparse.Analyse(m.Pattern(), mesh.DofsPerNode(), m.orderedNodes())
	})
	m.bands = sync.OnceValue(m.buildBands)
	m.rowStarts = sync.OnceValue(m.buildRowStarts)
	m.across = sync.OnceValue(func() cell.Lists { return cell.AcrossFacets(mesh, m.Around()) })
	m.Systems = m.buildSystems()
	m.setSoftKill(softKill)
	return h
}

// For opens a handle for work on one design, which may have an ε and a path of
// its own. A nil design has neither.
func For(h *Handle, t *table.Topology) *Model {
	m := Of(h)
	softKill := m.problemSoftKill
	if t != nil {
		softKill = cmp.Or(t.SoftKill, softKill)
	}
	if softKill != m.SoftKill {
		m.setSoftKill(softKill)
	}
	m.takeDesign(t)
	return m
}

// setSoftKill drops what has ε in it. Scaling that instead would round in one
// way in a run, and in another in a stage command.
func (m *Model) setSoftKill(softKill float64) {
	m.SoftKill = softKill
	m.wholeFactors = sync.OnceValue(m.buildElementFactors)
	m.wholeLoads = sync.OnceValue(m.buildElementLoads)
	m.setPath(nil, solver.WholeDirect)
	m.Stencils = sync.OnceValue(m.buildStencils)
	for i := 0; i < len(m.Systems) && m.isSplit(); i++ {
		m.Systems[i].setSoftKill(softKill)
	}
}

// setPath drops what depends on the design.
func (m *Model) setPath(t *table.Topology, path solver.Path) {
	m.design, m.path, m.ElementLoads = t, path, m.wholeLoads
	m.condensation = func() *condensation { return nil }
	if path.Condensed() {
		m.condensation, m.ElementLoads = sync.OnceValue(m.buildCondensation), sync.OnceValue(m.condenseLoads)
	}
	m.ElementFactors = sync.OnceValue(func() *ElementFactors {
		return &ElementFactors{m.ElementMatrices().Of, m.wholeFactors(), m.condensation()}
	})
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
