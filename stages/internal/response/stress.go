package response

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/parallel"
	"fvsa/stages/internal/element"
)

// relaxation is the power of its density by which an element's stress counts. It is below
// the penalty, so that grey is overstressed and yet a void has no stress (Le et al., 2010).
const relaxation = 0.5

// stressField is the stresses that count for one response, by case and then by element.
type stressField struct {
	cases    []int
	rises    [][]float64 // in temperature, by case
	counts   func(e int) bool
	elements []int32
	places   []int32 // of each element among those, plus 1
	stresses []element.Stress
	sizes    []float64 // von Mises, relaxed

	// These describe its norm.
	exponent, smooth, weight float64
	shares                   []float64
	peak                     int
}

func (s Solution) stressField(r *table.Response) *stressField {
	m := s.Model
	f := &stressField{cases: s.cases(r), exponent: s.exponent(), places: make([]int32, len(m.Mesh.Elements))}
	f.counts = func(e int) bool {
		_, selected := slices.BinarySearch(r.Members, int32(e))
		return m.Mesh.Elements[e].Frozen == table.NotFrozen && (selected || r.Members == nil)
	}
	for e := range m.Mesh.Elements {
		if density(s.Design, e) > 0 && f.counts(e) {
			f.elements = append(f.elements, int32(e))
			f.places[e] = int32(len(f.elements))
		}
	}
	n, maps, dofs := len(f.elements), m.StressMaps(), m.Dofs()
	f.stresses, f.sizes = make([]element.Stress, n*len(f.cases)), make([]float64, n*len(f.cases))
	for k, c := range f.cases {
		f.rises = append(f.rises, m.Rises(&m.Mesh.Cases[c]))
		parallel.Ranges(n, 1024, func(lo, hi int) {
			var local []float64
			for i := lo; i < hi; i++ {
				e := int(f.elements[i])
				local = local[:0]
				for _, dof := range dofs.At(e) {
					local = append(local, s.U[c][dof])
				}
				f.stresses[k*n+i] = maps.Of(e).At(local, m.RisesAt(e, f.rises[k]))
				f.sizes[k*n+i] = math.Sqrt(density(s.Design, e)) * f.stresses[k*n+i].VonMises()
			}
		})
	}
	f.smooth, f.shares, f.peak = norm(f.sizes, f.exponent)
	return f
}

// entry is that of an element in the kth of the cases, or −1.
func (f *stressField) entry(k, e int) int {
	if f.places[e] == 0 {
		return -1
	}
	return k*len(f.elements) + int(f.places[e]) - 1
}

// at gives the load case and the element of an entry.
func (f *stressField) at(i int) (c, e int) {
	return f.cases[i/len(f.elements)], int(f.elements[i%len(f.elements)])
}

// stress is the peak von Mises stress at the centres of the solids that are not frozen.
func stress(s Solution, r *table.Response) measure {
	f := s.stressField(r)
	if len(f.sizes) == 0 {
		return nowhere(0, 0)
	}
	c, e := f.at(f.peak)
	return measure{
		table.ResponseValue{Value: f.sizes[f.peak], Smooth: f.smooth, Case: int32(c), Place: int32(e)},
		func(loads [][]float64, scale float64) {
			maps, dofs := s.Model.StressMaps(), s.Model.Dofs()
			for i, share := range f.shares {
				if share == 0 {
					continue
				}
				c, e := f.at(i)
				slope, perDof := logSlope(f.stresses[i]), maps.Of(e).PerDof
				for j, dof := range dofs.At(e) {
					loads[c][dof] += scale * share * floats.Dot(slope[:], perDof[j][:])
				}
			}
		},
	}
}

// logSlope is the derivative of the log of the von Mises stress by each component.
func logSlope(stress element.Stress) (slope element.Stress) {
	size, mean := stress.VonMises(), (stress[0]+stress[1]+stress[2])/3
	for i := range 3 {
		slope[i], slope[3+i] = 1.5*(stress[i]-mean)/size/size, 3*stress[3+i]/size/size
	}
	return slope
}

// addOwnTerms adds to each element's α what its own term in the norm gives, at fixed
// displacements: the term itself if the element is solid, or else its derivative.
func (f *stressField) addOwnTerms(alpha []float64, t *table.Topology) {
	for i, share := range f.shares {
		if _, e := f.at(i); t.Density != nil {
			alpha[e] += f.weight * share * relaxation / t.Density[e]
		} else {
			alpha[e] += f.weight * share / f.exponent
		}
	}
}
