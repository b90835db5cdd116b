package fem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/parallel"
	"fvsa/stages/internal/element"
)

// ElementLoad is what comes and goes with an element in one load case. Turning
// the element solid adds Bodyᵀu + Offset − ½|Hᵀu − Rest|² to minus the potential
// energy. In that form, a load that the element itself resists never meets the
// rigid motions of a loose piece.
type ElementLoad struct {
	Body   []float64 // weight and spin, on its dofs; nil for none
	Rest   []float64 // the Hᵀu that a thermal strain or a film's sink would give it; nil for none
	Offset float64
}

// buildElementLoads leaves nil the list of a case that has none.
func (m *Model) buildElementLoads() [][]ElementLoad {
	all := make([][]ElementLoad, len(m.Mesh.Cases))
	for c := range all {
		own := &m.Mesh.Cases[c]
		if len(own.BodyLoads)+len(own.Temperatures)+len(own.Films) == 0 {
			continue
		}
		all[c] = make([]ElementLoad, len(m.Mesh.Elements))
		rises := m.Rises(own)
		m.wholeFactors()
		parallel.Ranges(len(all[c]), 256, func(lo, hi int) {
			weights := map[weightKey][]float64{}
			for e := lo; e < hi; e++ {
				load := &all[c][e]
				load.Body = m.bodyLoad(e, rowsOf(own.BodyLoads, e, func(l table.BodyLoad) int32 { return l.Element }), weights)
				load.Rest, load.Offset = m.restState(e, rises, filmsOf(own, e))
			}
		})
	}
	return all
}

// rowsOf finds an element's rows in a list by ascending element.
func rowsOf[T any](rows []T, e int, elementOf func(T) int32) []T {
	before := func(row T, e int) int { return int(elementOf(row)) - e }
	lo, _ := slices.BinarySearchFunc(rows, e, before)
	hi, _ := slices.BinarySearchFunc(rows, e+1, before)
	return rows[lo:hi]
}

func filmsOf(c *table.LoadCase, e int) []table.Film {
	return rowsOf(c.Films, e, func(f table.Film) int32 { return f.Element })
}

// Rises gives a case's rise in temperature by node, or nil.
func (m *Model) Rises(c *table.LoadCase) (rises []float64) {
	if len(c.Temperatures) > 0 {
		rises = make([]float64, len(m.Mesh.Nodes))
	}
	for _, t := range c.Temperatures {
		rises[t.Node] = t.Rise
	}
	return rises
}

// RisesAt picks those at an element's nodes, and is nil if they strain it not at all.
func (m *Model) RisesAt(e int, rises []float64) (own []float64) {
	el := &m.Mesh.Elements[e]
	if rises == nil || m.Mesh.Materials[el.Material].Expansion == [3]float64{} {
		return nil
	}
	for _, node := range el.Nodes {
		own = append(own, rises[node])
	}
	return own
}

// Congruent elements under one gravity share their weight.
type weightKey struct {
	class   int32
	gravity [3]float64
}

func (m *Model) bodyLoad(e int, loads []table.BodyLoad, weights map[weightKey][]float64) []float64 {
	if len(loads) == 0 {
		return nil
	}
	key, shared := weightKey{m.ElementMatrices().Of[e], loads[0].Gravity}, len(loads) == 1 && loads[0].Spin == 0
	if shared {
		if weights[key] != nil {
			return weights[key]
		}
		e = m.ElementMatrix(e).example // so that no bit depends on where the threads' ranges begin
	}
	el, f := &m.Mesh.Elements[e], make([]float64, m.ElementMatrix(e).Dofs)
	for _, load := range loads {
		element.AddBodyLoad(f, el.Kind, m.Positions(nil, e), m.Mesh.Materials[el.Material], load)
	}
	if shared {
		weights[key] = f
	}
	return f
}

func (m *Model) restState(e int, rises []float64, films []table.Film) (rest []float64, offset float64) {
	if rises = m.RisesAt(e, rises); rises == nil && len(films) == 0 {
		return nil, 0
	}
	el, x, n := &m.Mesh.Elements[e], m.Positions(nil, e), m.ElementMatrix(e).Dofs
	material, f := m.Mesh.Materials[el.Material], make([]float64, n)
	if rises != nil {
		element.AddThermalLoad(f, el.Kind, x, material, rises)
	}
	if len(films) > 0 && !slices.ContainsFunc(films, func(f table.Film) bool { return f.Sink != films[0].Sink }) {
		rest = make([]float64, n) // the whole element at the one sink's temperature
		for j := range n {
			floats.AddScaled(rest, films[0].Sink, m.wholeFactor(e).Col(j))
		}
		return rest, 0
	}
	for _, film := range films {
		k := make([]float64, n*n)
		element.AddFilm(k, el.Kind, x, material, int(film.Side), film.Coefficient)
		for i := range f {
			flow := film.Sink * floats.Sum(k[i*n:][:n])
			f[i], offset = f[i]+flow, offset-(1-m.SoftKill)*flow*film.Sink/2
		}
	}
	floats.Scale(1-m.SoftKill, f)
	rest = solveFactor(m.wholeFactor(e), f)
	return rest, offset + floats.Dot(rest, rest)/2
}

// solveFactor finds v with Hv = f, for an f that does no work in a rigid motion.
// H is triangular on its pivots, whose rows end in exact zeros.
func solveFactor(ht ElementFactor, f []float64) []float64 {
	v := make([]float64, ht.Rows)
	for mode := range v {
		pivot, largest := -1, 0.0
		for j := range ht.Cols {
			if size := math.Abs(ht.At(mode, j)); size > largest && floats.Norm(ht.Col(j)[mode+1:], 1) == 0 {
				pivot, largest = j, size
			}
		}
		if pivot >= 0 {
			v[mode] = (f[pivot] - floats.Dot(ht.Col(pivot), v)) / ht.At(mode, pivot)
		}
	}
	return v
}

// ElementLoad is that of one element in one case.
func (m *Model) ElementLoad(c, e int) ElementLoad {
	if loads := m.ElementLoads()[c]; loads != nil {
		return loads[e]
	}
	return ElementLoad{}
}

// BodyWork is Bodyᵀu.
func (l *ElementLoad) BodyWork(dofs []int32, u []float64) (work float64) {
	for i, force := range l.Body {
		work += force * u[dofs[i]]
	}
	return work
}

// Strain is Hᵀu − Rest.
func (m *Model) Strain(e int, load ElementLoad, u []float64) []float64 {
	v := m.Deformation(e, u)
	if load.Rest != nil {
		floats.Sub(v, load.Rest)
	}
	return v
}
