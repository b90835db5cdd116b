package sparse

import "fvsa/stages/internal/dense"

// Invert writes the entries of K⁻¹ that lie on the pattern of K, in its order.
//
// A front's part of Z = K⁻¹ follows from its panel and from Z on its later
// unknowns, which are all in its parent. So Z is only ever held along one path of
// the tree per thread, and the factor stays as it is.
func (f *Factor) Invert(values []float64) {
	f.turn.Lock()
	defer f.turn.Unlock()
	root := len(f.fronts) - 1
	f.walk.down(func(s int, blocks blocks) {
		front := &f.fronts[s]
		if s == root {
			blocks.create(s, front.size(), front.size())
		}
		z := blocks.get(s)
		dense.Invert(z, f.panel(front))
		for _, e := range front.entries {
			values[e.value] = z.Data[e.place]
		}
		for _, c := range front.children {
			child := &f.fronts[c]
			k, r := child.pivots, child.rest
			restrict(blocks.create(c, k+r, k+r).View(k, k, r, r), z, child.runs)
		}
		blocks.free(s)
	})
}

// restrict copies the rows and columns of parent that the runs name.
func restrict(child, parent dense.Matrix, runs []run) {
	for _, cols := range runs {
		for _, rows := range runs {
			dense.Copy(child.View(rows.from, cols.from, rows.length, cols.length),
				parent.View(rows.to, cols.to, rows.length, cols.length))
		}
	}
}
