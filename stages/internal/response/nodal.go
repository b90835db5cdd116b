package response

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/stages/internal/design"
)

// nodalSharpness raises the exponent for a field that is smooth, and so can bear it.
const nodalSharpness = 2

// nodal is the largest displacement, or the highest temperature, of some nodes.
// A node that lies among voids counts only if they are meant to carry loads.
func nodal(s Solution, r *table.Response) measure {
	mesh, t, cases, around := s.Model.Mesh, s.Design, s.cases(r), s.Model.Around()
	faint := 0.0
	if t.Density != nil {
		faint = faintShare * slices.Max(t.Density)
	}
	nodes := members(r, len(mesh.Nodes), func(node int) bool {
		return len(r.Members) == 1 || s.Model.SoftKill >= design.BearingSoftKill ||
			slices.ContainsFunc(around.At(node), func(e int32) bool { return density(t, int(e)) > faint })
	})
	if len(nodes) == 0 {
		return nowhere(0, 0)
	}
	width, datum := mesh.DofsPerNode(), 0.0
	if r.Kind == meshdata.KindTemperature {
		datum = meshdata.Datum(mesh)
	}
	at := func(i int) (c, node int) { return cases[i/len(nodes)], int(nodes[i%len(nodes)]) }
	// part is that of a node's motion whose length counts.
	part := func(i int) (p [3]float64) {
		c, node := at(i)
		switch copy(p[:], s.U[c][width*node:][:width]); {
		case r.Kind == meshdata.KindTemperature:
			p[0] = max(p[0]-datum, 0)
		case r.Direction != [3]float64{}:
			floats.ScaleTo(p[:], floats.Dot(p[:], r.Direction[:]), r.Direction[:])
		}
		return p
	}
	sizes := make([]float64, len(cases)*len(nodes))
	for i := range sizes {
		p := part(i)
		sizes[i] = math.Sqrt(p[0]*p[0] + p[1]*p[1] + p[2]*p[2])
	}
	smooth, shares, peak := norm(sizes, nodalSharpness*s.exponent())
	c, node := at(peak)
	return measure{
		table.ResponseValue{Value: datum + sizes[peak], Smooth: smooth, Case: int32(c), Place: int32(node)},
		func(loads [][]float64, scale float64) {
			for i, share := range shares {
				if share > 0 {
					c, node := at(i)
					p := part(i)
					floats.AddScaled(loads[c][width*node:][:width], scale*share/sizes[i]/sizes[i], p[:width])
				}
			}
		},
	}
}

// faintShare is that of the highest density up to which an element is void to its nodes.
const faintShare = 0.25
