package report

import (
	"cmp"
	"context"
	"encoding/base64"
	"math"
	"slices"

	"fvsa/formats/picture"
	"fvsa/formats/table"
	"fvsa/pipeline/internal/field"
	"fvsa/pipeline/internal/rundir"
)

// levels is the number of colours in a map.
const levels = 64

// greys is the number of steps from void to solid in a map of densities.
const greys = 32

// The states of an element in a frame.
const (
	void = iota
	solid
	connective
)

// frame is the maps of one iteration.
type frame struct {
	Iteration      int
	States, Levels column
	Greys          column `json:",omitempty"` // the densities, if any, in steps of 1/greys
}

func newFrame(mesh *table.Mesh, t *table.Topology, s *table.Sensitivity, scale picture.Scale) frame {
	states, colours := make([]int32, len(t.Solid)), make([]int32, len(t.Solid))
	for e, value := range field.Sensitivity(mesh, s) {
		colours[e] = level(scale, value)
		switch {
		case !t.Solid[e]:
			states[e] = void
		case s.Connective[e]:
			states[e] = connective
		default:
			states[e] = solid
		}
	}
	f := frame{Iteration: t.Iteration, States: pack(states), Levels: pack(colours)}
	if t.Density != nil {
		steps := make([]int32, len(t.Density))
		for e, density := range t.Density {
			steps[e] = int32(math.Round(density * greys))
		}
		f.Greys = pack(steps)
	}
	return f
}

// size is at least the bytes that the frame takes in the page.
func (f frame) size() int {
	return base64.StdEncoding.EncodedLen(len(f.States)+len(f.Levels)+len(f.Greys)) + 80
}

func level(scale picture.Scale, value float64) int32 {
	return int32(math.Round(scale.Position(value) * (levels - 1)))
}

func colours() (rgb [][3]int) {
	for level := range levels {
		c := picture.Scale{Max: levels - 1}.Colour(float64(level))
		rgb = append(rgb, [3]int{int(c.R), int(c.G), int(c.B)})
	}
	return rgb
}

// byWorth orders the iterations so that any first few are a fair sample: the
// result, the ends, and then evenly spaced ones at ever half the spacing.
func byWorth(iterations, best int) (order []int) {
	taken := make([]bool, iterations)
	take := func(n int) {
		if !taken[n] {
			taken[n], order = true, append(order, n)
		}
	}
	take(best)
	take(0)
	take(iterations - 1)
	for spacing := 1 << 30; spacing > 0; spacing /= 2 {
		for n := 0; n < iterations; n += spacing {
			take(n)
		}
	}
	return order
}

// leastFrames is how many frames are kept whatever their size.
const leastFrames = 3

// addFrames adds as many frames as fit in a number of bytes.
func (d *data) addFrames(ctx context.Context, dir *rundir.Dir, mesh *table.Mesh, room int) error {
	for _, n := range byWorth(len(d.History), d.Best) {
		topology, sensitivity, err := readMaps(dir, n)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		f := newFrame(mesh, topology, sensitivity, d.Scale)
		if room -= f.size(); room < 0 && len(d.Frames) >= leastFrames {
			break
		}
		d.Frames = append(d.Frames, f)
	}
	slices.SortFunc(d.Frames, func(a, b frame) int { return a.Iteration - b.Iteration })
	return nil
}

// chooseScale sets the one scale of all frames from the result or, if that is
// broken, from the last sound design.
func (d *data) chooseScale(dir *rundir.Dir, mesh *table.Mesh) error {
	n := d.Best
	for n > 0 && d.History[n].Broken {
		n--
	}
	topology, sensitivity, err := readMaps(dir, n)
	if err != nil {
		return err
	}
	d.Scale = field.SensitivityScale(mesh, topology.Solid, sensitivity)
	// Earlier designs have idle material, which this one has lost.
	d.Scale.Min = max(d.Scale.Min/10, d.Scale.Max/1e6)
	return nil
}

func readMaps(dir *rundir.Dir, iteration int) (*table.Topology, *table.Sensitivity, error) {
	topology, err := dir.Topology(iteration)
	if err != nil {
		return nil, nil, err
	}
	sensitivity, err := dir.Sensitivity(iteration)
	return topology, sensitivity, err
}
