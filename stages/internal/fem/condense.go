package fem

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/parallel"
	"fvsa/stages/internal/dense"
)

// A condensation is a design without its inactive dofs, those that no solid has. A void
// beside a solid lets its own follow freely, which leaves it k̃ = k_aa − k_ab k_bb⁺ k_ba.
// That is also all it would add as a solid, so its exact α needs only the active dofs.
type condensation struct {
	active []bool      // by dof
	of     []int32     // each element's index into voids, or one of the two below
	voids  []condensed // congruent voids with the same active dofs share one
}

const (
	unchanged = -1 // all its dofs are active or fixed
	leftOut   = -2 // it has no active dof
)

type condensed struct {
	factor    ElementFactor
	stiffness []float64 // on its unknowns, packed like ElementMatrix.Stiffness
}

func (m *Model) buildCondensation() *condensation {
	c := &condensation{active: m.activeDofs(m.design.Solid), of: make([]int32, len(m.Mesh.Elements))}
	type key struct {
		class    int
		inactive uint64 // a bit for each dof
	}
	known, fixed, class := map[key]int32{}, m.Fixed(), m.ElementMatrices().Of
	var examples []int
	for e, solid := range m.design.Solid {
		if c.of[e] = unchanged; solid {
			continue
		}
		k, touches := key{class: int(class[e])}, false
		for i, dof := range m.unknowns(e) {
			if touches = touches || c.active[dof]; !c.active[dof] && !fixed[dof] {
				k.inactive |= 1 << (i % 64)
			}
		}
		if m.Transfer(e) != nil {
			k.class = -1 - e // it is like no other
		}
		if !touches {
			c.of[e] = leftOut
		} else if k.inactive != 0 {
			if _, ok := known[k]; !ok {
				known[k], examples = int32(len(examples)), append(examples, e)
			}
			c.of[e] = known[k]
		}
	}
	c.voids = make([]condensed, len(examples))
	m.wholeFactors()
	parallel.Ranges(len(examples), 64, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			ht, _ := m.condense(examples[i], c.active, ElementLoad{})
			c.voids[i] = condensed{ht, m.stiffnessOf(examples[i], ht, c.active)}
		}
	})
	return c
}

// condense gives a void's factor and load once its inactive unknowns have gone where
// they like. By Gram-Schmidt, it takes from Hᵀ each deformation that they can undo.
func (m *Model) condense(e int, active []bool, load ElementLoad) (ElementFactor, ElementLoad) {
	whole, transfer := m.wholeFactor(e), m.Transfer(e)
	// Hᵀ with the weight as a last row, and then a column for each inactive unknown.
	rank, n, unknowns := whole.Rows, whole.Cols, m.unknowns(e)
	g, cols := dense.New(rank+1, n+len(unknowns)), n
	dense.Copy(g.View(0, 0, rank, n), whole)
	for j, force := range load.Body {
		g.Set(rank, j, force)
	}
	var sizes []float64
	for i, dof := range unknowns {
		if active[dof] || m.Fixed()[dof] {
			continue
		}
		if transfer == nil {
			copy(g.Col(cols), g.Col(i))
		}
		for j := 0; transfer != nil && j < n; j++ {
			floats.AddScaled(g.Col(cols), transfer.T.At(j, i), g.Col(j))
		}
		sizes, cols = append(sizes, floats.Norm(g.Col(cols)[:rank], 2)), cols+1
	}

	load.Rest = slices.Clone(load.Rest)
	for j := n; j < cols; j++ {
		q := g.Col(j)
		size := floats.Norm(q[:rank], 2)
		if size <= 1e-7*sizes[j-n] {
			continue // it turns about an active node or edge
		}
		floats.Scale(1/size, q)
		for k := range cols {
			if k < n || k > j {
				floats.AddScaled(g.Col(k), -floats.Dot(q[:rank], g.Col(k)[:rank]), q)
			}
		}
		along := floats.Dot(q[:len(load.Rest)], load.Rest)
		floats.AddScaled(load.Rest, -along, q[:len(load.Rest)])
		load.Offset += q[rank] * (q[rank]/2 + along)
	}

	ht := dense.New(rank, n)
	dense.Copy(ht, g.View(0, 0, rank, n))
	load.Body = slices.Clone(load.Body)
	for j, dof := range m.Dofs().At(e) {
		if !active[dof] && !m.Fixed()[dof] && transfer == nil { // what is left there is rounding
			clear(g.Col(j))
			clear(ht.Col(j))
		}
		if load.Body != nil {
			load.Body[j] = g.At(rank, j)
		}
	}
	return ht, load
}

// stiffnessOf is k̃ on an element's unknowns, from its condensed factor.
func (m *Model) stiffnessOf(e int, ht ElementFactor, active []bool) []float64 {
	unknowns := m.unknowns(e)
	if transfer := m.Transfer(e); transfer != nil {
		onDofs := ht
		ht = dense.New(ht.Rows, len(unknowns))
		dense.MulNeg(ht, onDofs, transfer.T.Plain())
	}
	// A fixed dof counts as kept, as it may be active in another void that shares this matrix.
	kept := func(dof int32) bool { return active[dof] || m.Fixed()[dof] }
	k := make([]float64, len(unknowns)*(len(unknowns)+1)/2)
	for i, row := range unknowns {
		for j, col := range unknowns[:i+1] {
			if kept(row) && kept(col) {
				k[i*(i+1)/2+j] = floats.Dot(ht.Col(i), ht.Col(j)) / (1 - m.SoftKill)
			}
		}
	}
	return k
}

// condenseLoads is the elements' own loads under the condensation.
func (m *Model) condenseLoads() [][]ElementLoad {
	c, all := m.condensation(), slices.Clone(m.wholeLoads())
	for i, whole := range all {
		all[i] = slices.Clone(whole)
		parallel.Ranges(len(whole), 1024, func(lo, hi int) {
			for e := lo; e < hi; e++ {
				if c.of[e] == leftOut {
					all[i][e] = ElementLoad{}
				} else if c.of[e] != unchanged {
					_, all[i][e] = m.condense(e, c.active, whole[e])
				}
			}
		})
	}
	return all
}
