package fem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/stages/internal/dense"
)

// Stencil is the stiffness of the patch around an element, in a form that all
// elements with the same surroundings share whatever the design. The patch is
// the element and its ring, whose dofs are numbered with the element's first.
// On it K = Σ w_j S_jᵀS_j, where w_j is element j's share of its stiffness.
type Stencil struct {
	Members []int32 // the elements that have these surroundings

	// Elements holds the offsets from a member of the elements that touch the
	// patch: itself, then those that touch it, Inner in all, and then the rest.
	Elements []int32
	Inner    int
	Own      int // the dofs of the element itself
	Rank     int // the rows of each S_j

	Strain   dense.Matrix // the S_j, stacked; zero in the columns of fixed dofs
	Force    dense.Matrix // the transpose of its inner elements' rows
	Diagonal dense.Matrix // gives K's diagonal from w; positive for fixed dofs too
}

// buildStencils returns nil unless a few small stencils cover the mesh, as they
// do a plane grid. Otherwise sparse products do less work.
func (m *Model) buildStencils() (stencils []Stencil) {
	const leastMembers, mostStencils = 4, 1000 // on average; about 40 MB
	if slices.ContainsFunc(m.Mesh.Elements, func(e table.Element) bool { return e.Kind != table.Quad4 }) {
		return nil
	}
	for _, members := range m.equivalenceClasses(min(len(m.Mesh.Elements)/leastMembers, mostStencils)) {
		stencils = append(stencils, m.newStencil(members))
	}
	return stencils
}

func (m *Model) newStencil(members []int32) Stencil {
	centre := members[0]
	inner, nodes := m.spread([]int32{centre}, m.Mesh.Elements[centre].Nodes)
	elements, _ := m.spread(inner, nodes)
	dofs := AppendDofs(nil, nodes, m.Mesh.DofsPerNode())
	ht := m.ElementFactor(int(centre))
	s := Stencil{
		Members: members, Inner: len(inner), Own: ht.Cols, Rank: ht.Rows,
		Strain:   dense.New(len(elements)*ht.Rows, len(dofs)),
		Force:    dense.New(len(dofs), len(inner)*ht.Rows),
		Diagonal: dense.New(len(dofs), len(elements)),
	}
	for j, e := range elements {
		s.Elements = append(s.Elements, e-centre)
		for local, dof := range m.Dofs().At(int(e)) {
			at := slices.Index(dofs, dof)
			if at < 0 {
				continue
			}
			s.Diagonal.Set(at, j, m.ElementMatrix(int(e)).Diagonal(local))
			if !m.Fixed()[dof] {
				floats.ScaleTo(s.Strain.Col(at)[j*s.Rank:][:s.Rank], 1/math.Sqrt(1-m.SoftKill), m.ElementFactor(int(e)).Col(local))
			}
		}
	}
	for row := range s.Force.Cols {
		for at := range dofs {
			s.Force.Set(at, row, s.Strain.At(row, at))
		}
	}
	return s
}

// spread extends a list of elements by those around some nodes, and the list of
// nodes by those of the new elements.
func (m *Model) spread(elements, nodes []int32) (moreElements, moreNodes []int32) {
	moreElements, moreNodes = slices.Clone(elements), slices.Clone(nodes)
	for _, node := range nodes {
		for _, e := range m.Around().At(int(node)) {
			moreElements = appendNew(moreElements, e)
			moreNodes = appendNew(moreNodes, m.Mesh.Elements[e].Nodes...)
		}
	}
	return moreElements, moreNodes
}

func appendNew(list []int32, ids ...int32) []int32 {
	for _, id := range ids {
		if !slices.Contains(list, id) {
			list = append(list, id)
		}
	}
	return list
}
