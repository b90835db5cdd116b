package multigrid

import (
	"fvsa/formats/table"
	"fvsa/stages/internal/sparse"
)

// coarsest solves the last level directly.
type coarsest struct {
	factor  *sparse.Factor
	pattern table.Pattern
	source  []int32 // of each entry, among the level's values
}

func newCoarsest(a *matrix, positions [][3]float64) *coarsest {
	c, w := new(coarsest), int32(a.width)
	nodes := make([]table.Node, a.nodes())
	for i := range int32(len(nodes)) {
		nodes[i].Position = positions[i]
		for r := range w {
			add := func(j, cols int32) {
				for col := range cols {
					c.pattern.Row, c.pattern.Col = append(c.pattern.Row, w*i+r), append(c.pattern.Col, w*j+col)
					c.source = append(c.source, w*w*int32(a.find(i, j))+w*r+col)
				}
			}
			for _, j := range a.col[a.start[i]:a.start[i+1]] {
				add(j, w)
			}
			add(i, r+1)
		}
	}
	c.factor = sparse.NewFactor(sparse.Analyse(&c.pattern, a.width, nodes))
	return c
}

// factorise raises the diagonal a little. A lattice can have motions that no node of
// the mesh takes part in, which make its matrix singular and do no other harm.
func (c *coarsest) factorise(a *matrix) (err error) {
	values := make([]float64, len(c.source))
	for _, shift := range []float64{1e-13, 1e-10, 1e-7} {
		for i, from := range c.source {
			if values[i] = a.values[from]; c.pattern.Row[i] != c.pattern.Col[i] {
				continue
			} else if values[i] *= 1 + shift; values[i] == 0 {
				values[i] = 1
			}
		}
		if err = c.factor.Factorise(values); err == nil {
			break
		}
	}
	return err
}
