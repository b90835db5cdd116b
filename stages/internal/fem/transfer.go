package fem

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/dofmap"
	"fvsa/internal/parallel"
	"fvsa/stages/internal/dense"
)

// A Transfer joins an element to the unknowns where constraints tie its dofs to others.
type Transfer struct {
	Unknowns  []int32
	T         dense.Matrix // its dofs from those unknowns
	stiffness []float64    // TᵀkT, packed like ElementMatrix.Stiffness
}

// buildMaps passes over conflicts, which are refused when a mesh is made or read.
func (m *Model) buildMaps() []*dofmap.Map {
	maps := make([]*dofmap.Map, max(1, len(m.Mesh.Cases)))
	for c := range maps {
		var own table.LoadCase
		if c < len(m.Mesh.Cases) {
			own = m.Mesh.Cases[c]
		}
		if c > 0 && len(own.Constraints) == 0 {
			maps[c] = maps[0]
		} else {
			maps[c], _ = dofmap.New(m.Mesh, &own)
		}
	}
	return maps
}

// buildTransfers returns nil if no element needs one.
func (m *Model) buildTransfers() []*Transfer {
	dofMap := m.Maps()[0]
	follows := func(dof int32) bool {
		return dofMap.Fixed[dof] && dofMap.Row(dof) != nil && len(dofMap.Row(dof).Terms) > 0
	}
	if !slices.ContainsFunc(dofMap.Dependents, func(dof int32) bool { return int(dof) < m.Mesh.Dofs() && follows(dof) }) {
		return nil
	}
	transfers := make([]*Transfer, len(m.Mesh.Elements))
	m.ElementMatrices()
	parallel.Ranges(len(transfers), 256, func(lo, hi int) {
		for e := lo; e < hi; e++ {
			if slices.ContainsFunc(m.Dofs().At(e), follows) {
				transfers[e] = newTransfer(dofMap, m.Dofs().At(e), m.ElementMatrix(e))
			}
		}
	})
	return transfers
}

func newTransfer(dofMap *dofmap.Map, dofs []int32, matrix *ElementMatrix) *Transfer {
	t, rows := new(Transfer), make([][]table.Term, len(dofs))
	for i, dof := range dofs {
		if row := dofMap.Row(dof); row != nil {
			rows[i] = row.Terms
		} else if !dofMap.Fixed[dof] {
			rows[i] = []table.Term{{Dof: dof, Coefficient: 1}}
		}
		for _, term := range rows[i] {
			t.Unknowns = append(t.Unknowns, term.Dof)
		}
	}
	slices.Sort(t.Unknowns)
	t.Unknowns = slices.Compact(t.Unknowns)
	n, size := len(dofs), len(t.Unknowns)
	t.T = dense.New(n, size)
	for i, terms := range rows {
		for _, term := range terms {
			j, _ := slices.BinarySearch(t.Unknowns, term.Dof)
			t.T.Set(i, j, term.Coefficient)
		}
	}
	k, kt := dense.New(n, n), dense.New(n, size)
	matrix.unpack(k.Data, -1)
	dense.MulNeg(kt, k, t.T.Plain())
	for i := range size {
		for j := range i + 1 {
			t.stiffness = append(t.stiffness, floats.Dot(t.T.Col(i), kt.Col(j)))
		}
	}
	return t
}

// Transfer is nil for an element whose dofs are unknowns themselves, or fixed.
func (m *Model) Transfer(e int) *Transfer {
	if transfers := m.Transfers(); transfers != nil {
		return transfers[e]
	}
	return nil
}

// unknowns are those on which an element's slots lie.
func (m *Model) unknowns(e int) []int32 {
	if t := m.Transfer(e); t != nil {
		return t.Unknowns
	}
	return m.Dofs().At(e)
}

// buildCoupledPattern is buildPattern where transfers couple more than neighbours.
func (m *Model) buildCoupledPattern() *table.Pattern {
	fixed := m.Fixed()
	users := cell.Lists{Start: make([]int, len(fixed)+1)} // the elements on each unknown
	for e := range m.Mesh.Elements {
		for _, dof := range m.unknowns(e) {
			users.Start[dof+1]++
		}
	}
	for dof := range fixed {
		users.Start[dof+1] += users.Start[dof]
	}
	users.IDs = make([]int32, users.Start[len(fixed)])
	next := slices.Clone(users.Start)
	for e := range m.Mesh.Elements {
		for _, dof := range m.unknowns(e) {
			users.IDs[next[dof]] = int32(e)
			next[dof]++
		}
	}
	p, seenBy := new(table.Pattern), slices.Repeat([]int32{-1}, len(fixed))
	for row := range int32(len(fixed)) {
		first := len(p.Col)
		for _, e := range users.At(int(row)) {
			for _, col := range m.unknowns(int(e)) {
				if col <= row && !fixed[row] && !fixed[col] && seenBy[col] != row {
					p.Row, p.Col, seenBy[col] = append(p.Row, row), append(p.Col, col), row
				}
			}
		}
		slices.Sort(p.Col[first:])
	}
	return p
}

// orderedNodes are the nodes, and then places for the references, as many of
// which count as one node as a node has dofs.
func (m *Model) orderedNodes() []table.Node {
	nodes := slices.Clip(m.Mesh.Nodes)
	for i := 0; i < len(m.Mesh.References); i += m.Mesh.DofsPerNode() {
		nodes = append(nodes, m.Mesh.References[i].Node)
	}
	return nodes
}
