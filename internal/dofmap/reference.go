package dofmap

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/meshdata"
)

// MaxReferences bounds the dense matrix that relates them.
const MaxReferences = 6000

// A gram is AᵀA, where A has the coefficients of the references in some sums.
type gram struct {
	first int32 // the dof of the first reference
	rows  [][]float64
}

func newGram(mesh *meshdata.Mesh) *gram {
	g := &gram{first: int32(mesh.Dofs())}
	for range mesh.References {
		g.rows = append(g.rows, make([]float64, len(mesh.References)))
	}
	return g
}

func (g *gram) add(terms []term) {
	for _, s := range terms {
		for i := 0; i < len(terms) && s.Dof >= g.first; i++ {
			if t := terms[i]; t.Dof >= s.Dof {
				g.rows[s.Dof-g.first][t.Dof-g.first] += s.Coefficient * t.Coefficient
			}
		}
	}
}

// factorise leaves DLᵀ in the upper triangle, with a row of zeros for each
// column of A that depends on those before it.
func (g *gram) factorise() {
	diagonal := make([]float64, len(g.rows))
	for i, row := range g.rows {
		diagonal[i] = row[i]
	}
	for i, row := range g.rows {
		if row[i] <= cancelled*diagonal[i] {
			clear(row)
		}
		for j := i + 1; j < len(row); j++ {
			if row[j] != 0 {
				floats.AddScaled(g.rows[j][j:], -row[j]/row[i], row[j:])
			}
		}
	}
}

// solve overwrites b with a solution of AᵀAx = b. It returns a reference at
// which there can be none, or −1.
func (g *gram) solve(b []float64) (idle int) {
	size := make([]float64, len(b))
	for i, row := range g.rows {
		if row[i] == 0 && math.Abs(b[i]) > 1e-6*size[i] {
			return i
		}
		for j := i + 1; j < len(row); j++ {
			if row[j] != 0 {
				part := row[j] / row[i] * b[i]
				b[j], size[j] = b[j]-part, max(size[j], math.Abs(part))
			}
		}
	}
	for i := len(b) - 1; i >= 0; i-- {
		if row := g.rows[i]; row[i] == 0 {
			b[i] = 0
		} else {
			b[i] = (b[i] - floats.Dot(row[i+1:], b[i+1:])) / row[i]
		}
	}
	return -1
}

// MoveToNodes replaces the forces and moments on references in f by the least
// constraint forces on nodes that do the same work in every allowed motion. It
// returns the dof of a loaded reference that moves no node, or −1.
func MoveToNodes(mesh *meshdata.Mesh, f []float64) (idle int32) {
	y := f[mesh.Dofs():]
	if floats.Norm(y, 1) == 0 {
		return -1
	}
	g := newGram(mesh)
	for _, c := range mesh.Constraints {
		g.add(c.Terms)
	}
	g.factorise()
	if i := g.solve(y); i >= 0 {
		return g.first + int32(i)
	}
	for _, c := range mesh.Constraints {
		var multiplier, size float64
		for _, t := range c.Terms {
			if t.Dof >= g.first {
				multiplier, size = multiplier+t.Coefficient*f[t.Dof], max(size, math.Abs(t.Coefficient*f[t.Dof]))
			}
		}
		for _, t := range c.Terms {
			if t.Dof < g.first && math.Abs(multiplier) > cancelled*size {
				f[t.Dof] -= multiplier * t.Coefficient
			}
		}
	}
	clear(y)
	return -1
}
