package variation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
	"fvsa/stages/internal/dense"
	"fvsa/stages/internal/small"
)

// mostModes limits the side of A, to about 300 MB.
const mostModes = 6400

// coupling holds A = HᵀK⁻¹H and v = Hᵀu for a set. From them the switch of any
// subset needs only a small dense solve. Members are named by place in the set.
type coupling struct {
	*Design
	set   []int
	first []int // each member's first row, and the number of rows at the end
	a, v  dense.Matrix

	work   small.Workspace
	rows   []int
	buffer []float64
}

func (d *Design) couple(set []int) (*coupling, error) {
	if err := d.check(set); err != nil {
		return nil, err
	}
	if len(d.model.Systems) > 1 || meshdata.AnyFollowsDesign(d.model.Mesh) {
		return nil, fault.Input("this study needs one set of supports and fixed loads, with no prescribed values, " +
			"gravity, spin, thermal strain or films: read the exact value of each switch in the sensitivity table instead")
	}
	m, c := d.model, &coupling{Design: d, set: set, first: []int{0}}
	for i, e := range set {
		c.first = append(c.first, c.first[i]+m.ElementFactor(e).Rows)
	}
	modes := c.first[len(set)]
	if modes > mostModes {
		return nil, fault.Input("%d elements are too many to couple with each other: the most is about %d",
			len(set), len(set)*mostModes/modes)
	}
	factor, err := m.Inverter(d.k)
	if err != nil {
		return nil, err
	}
	c.a, c.v = dense.New(modes, modes), dense.New(modes, len(d.u))
	for i := range set {
		solutions, err := m.SolveModes(factor, set[i:i+1])
		if err != nil {
			return nil, err
		}
		for j, solution := range solutions {
			m.Deformations(c.a.Col(c.first[i]+j), set, solution)
		}
	}
	for i, u := range d.u {
		m.Deformations(c.v.Col(i), set, u)
		floats.Scale(math.Sqrt(m.Mesh.Cases[i].Weight), c.v.Col(i))
	}
	return c, nil
}

// change is the exact ΔC for a switch of some members.
func (c *coupling) change(members []int) float64 {
	c.rows = c.appendRows(c.rows[:0], members, false)
	added := len(c.rows)
	c.rows = c.appendRows(c.rows, members, true)
	c.buffer = c.buffer[:0]
	for _, j := range c.rows {
		c.pick(c.a.Col(j))
	}
	for j := range c.v.Cols {
		c.pick(c.v.Col(j))
	}
	n := len(c.rows)
	a, v := dense.Shape(c.buffer[:n*n], n, n), dense.Shape(c.buffer[n*n:], n, c.v.Cols)
	return c.work.Change(a, v, added, c.model.SoftKill)
}

// appendRows appends the rows of those members that are solid, or void.
func (c *coupling) appendRows(rows, members []int, solid bool) []int {
	for _, i := range members {
		if c.solid[c.set[i]] == solid {
			for row := c.first[i]; row < c.first[i+1]; row++ {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

func (c *coupling) pick(column []float64) {
	for _, row := range c.rows {
		c.buffer = append(c.buffer, column[row])
	}
}

// Singles is the exact ΔC of each element of a set when it is switched alone.
func (d *Design) Singles(set []int) ([]float64, error) {
	if err := d.check(set); err != nil {
		return nil, err
	}
	changes := make([]float64, len(set))
	for i := range set {
		c, err := d.couple(set[i : i+1])
		if err != nil {
			return nil, err
		}
		changes[i] = c.change([]int{0})
	}
	return changes, nil
}

// Curve is the compliance as one element's density goes through the values x,
// from 0 for void to 1 for solid.
func (d *Design) Curve(element int, x []float64) ([]float64, error) {
	if i := slices.IndexFunc(x, func(x float64) bool { return !(0 <= x && x <= 1) }); i >= 0 {
		return nil, fault.Input("the density %g is out of range: use 0 to 1", x[i])
	}
	c, err := d.couple([]int{element})
	if err != nil {
		return nil, err
	}
	spectrum := c.work.Spectrum(c.a, c.v, d.solid[element], d.model.SoftKill)
	curve := slices.Repeat([]float64{d.Compliance()}, len(x))
	for i, y := range x {
		if d.solid[element] {
			y--
		}
		for j, value := range spectrum.Values { // ΔC = −½ y vᵀ(I + yA)⁻¹v
			curve[i] -= y * spectrum.Energies[j] / max(1+y*value, d.model.SoftKill)
		}
	}
	return curve, nil
}
