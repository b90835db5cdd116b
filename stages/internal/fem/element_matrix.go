package fem

import (
	"encoding/binary"
	"math"

	"fvsa/formats/table"
	"fvsa/internal/parallel"
	"fvsa/stages/internal/element"
)

// ElementMatrices holds one stiffness matrix for each class of congruent elements.
type ElementMatrices struct {
	Of  []int32 // each element's index into All
	All []ElementMatrix
}

// ElementMatrix is what elements share if they differ only by a translation.
type ElementMatrix struct {
	Dofs      int
	Stiffness []float64    // k: its lower triangle, row after row
	films     []table.Film // which are part of k
	example   int          // the first such element
}

// ElementMatrix is the matrix of one element.
func (m *Model) ElementMatrix(e int) *ElementMatrix {
	matrices := m.ElementMatrices()
	return &matrices.All[matrices.Of[e]]
}

// Diagonal is the entry (i, i) of k.
func (s *ElementMatrix) Diagonal(i int) float64 { return s.Stiffness[i*(i+3)/2] }

// unpack writes scale·k in full, Dofs by Dofs, to the start of k.
func (s *ElementMatrix) unpack(k []float64, scale float64) {
	next := 0
	for i := range s.Dofs {
		for j := range i + 1 {
			value := scale * s.Stiffness[next]
			k[i*s.Dofs+j], k[j*s.Dofs+i] = value, value
			next++
		}
	}
}

func (m *Model) buildElementMatrices() *ElementMatrices {
	matrices := &ElementMatrices{Of: make([]int32, len(m.Mesh.Elements))}
	known := map[string]int32{}
	var key []byte
	var x [][3]float64
	for e := range m.Mesh.Elements {
		x = m.offsets(x, e)
		key = append(key[:0], byte(m.Mesh.Elements[e].Kind))
		key = binary.LittleEndian.AppendUint32(key, uint32(m.Mesh.Elements[e].Material))
		key = appendQuantised(key, x)
		if own := &m.Mesh.Elements[e]; element.DependsOnPlace(&m.Mesh.Materials[own.Material]) {
			key = binary.LittleEndian.AppendUint32(key, uint32(e))
		}
		var films []table.Film
		if len(m.Mesh.Cases) > 0 && len(m.Mesh.Cases[0].Films) > 0 {
			films = filmsOf(&m.Mesh.Cases[0], e)
		}
		for _, film := range films {
			key = binary.LittleEndian.AppendUint64(append(key, byte(film.Side)), math.Float64bits(film.Coefficient))
		}
		class, ok := known[string(key)]
		if !ok {
			class = int32(len(matrices.All))
			known[string(key)] = class
			matrices.All = append(matrices.All, ElementMatrix{Dofs: len(x) * m.Mesh.DofsPerNode(), films: films, example: e})
		}
		matrices.Of[e] = class
	}
	parallel.Ranges(len(matrices.All), 64, func(lo, hi int) {
		for s := lo; s < hi; s++ {
			m.integrate(&matrices.All[s])
		}
	})
	return matrices
}

// offsets overwrites x with the positions of an element's nodes from its first.
func (m *Model) offsets(x [][3]float64, e int) [][3]float64 {
	x = m.Positions(x[:0], e)
	origin := x[0]
	for i := range x {
		for axis := range origin {
			x[i][axis] -= origin[axis]
		}
	}
	return x
}

// appendQuantised encodes offsets to 36 bits of the largest: coarse enough to
// hide the rounding in a grid's coordinates, and far finer than any mesh is drawn.
func appendQuantised(key []byte, x [][3]float64) []byte {
	var size float64
	for _, p := range x {
		size = max(size, math.Abs(p[0]), math.Abs(p[1]), math.Abs(p[2]))
	}
	// The factor moves the jump of the exponent away from round sizes such as 1.
	_, exponent := math.Frexp(size * math.Sqrt2)
	scale := math.Ldexp(1, 36-exponent)
	key = binary.AppendVarint(key, int64(exponent))
	for _, p := range x[1:] {
		for _, coordinate := range p {
			key = binary.AppendVarint(key, int64(math.RoundToEven(coordinate*scale)))
		}
	}
	return key
}

func (m *Model) integrate(s *ElementMatrix) {
	e := &m.Mesh.Elements[s.example]
	x, material := m.offsets(nil, s.example), m.Mesh.Materials[e.Material]
	if element.DependsOnPlace(&material) {
		x = m.Positions(nil, s.example)
	}
	k := element.Stiffness(e.Kind, x, material)
	for _, film := range s.films {
		element.AddFilm(k, e.Kind, x, material, int(film.Side), film.Coefficient)
	}
	s.Stiffness = make([]float64, 0, s.Dofs*(s.Dofs+1)/2)
	for i := range s.Dofs {
		s.Stiffness = append(s.Stiffness, k[i*s.Dofs:][:i+1]...)
	}
}
