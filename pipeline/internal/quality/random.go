package quality

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// A meshKind is a way to mesh a part whose elements are one unit wide.
type meshKind struct {
	name      string
	dimension int
	gmsh      bool
	perCell   float64 // elements in a unit square or cube

	fewest, most float64 // elements
}

var (
	squares        = meshKind{"2D grid", 2, false, 1, 1200, 5000}
	bricks         = meshKind{"3D grid", 3, false, 1, 1200, 2200} // each costs far more to solve
	triangles      = meshKind{"triangles", 2, true, 2.4, 1200, 5000}
	quadrilaterals = meshKind{"quadrilaterals", 2, true, 1.2, 1200, 5000}
	tetrahedra     = meshKind{"tetrahedra", 3, true, 5.5, 3000, 5000}

	// Problems take these in turn, so that even a few have every kind.
	meshKinds = []meshKind{
		squares, triangles, bricks, quadrilaterals, squares, tetrahedra, squares, triangles, bricks, squares,
	}
)

type point = [3]int

// A box lies between its lowest and highest corners. It may be a face, a line or a point.
type box [2]point

// A draft is a random problem in the making.
type draft struct {
	*rand.Rand
	meshKind
	volume float64
	cells  float64 // the area or volume to aim for

	size    point // z is 0 in 2D
	cuts    []box
	holes   []box // as cuts, but round where the mesh allows
	patches []box // where supports and loads act
	words   []string
	tables  strings.Builder // of the problem file, between [mesh] and [update]
}

// generate makes a problem that depends only on the seed and its index.
func generate(seed uint64, index int) *trial {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, uint64(index))), meshKind: meshKinds[index%len(meshKinds)]}
	d.volume = float64(10+5*d.IntN(11)) / 100
	fewest := min(max(d.fewest, 40*d.perCell/(d.volume*d.volume)), 0.9*d.most) // little material needs a fine mesh
	d.cells = d.between(fewest, d.most) / d.perCell
	// Each round of mesh kinds starts one family later, so that every kind meets every family.
	families[(index/len(meshKinds)+index%len(meshKinds))%len(families)](d)

	t := &trial{name: fmt.Sprintf("random-%03d", index), rules: allRules}
	t.about = fmt.Sprintf("%s at %g, %s", d.name, d.volume, strings.Join(d.words, ", "))
	mesh := fmt.Sprintf("file = %q\n", t.name+".msh")
	if d.gmsh {
		t.geometry = d.geometry()
	} else {
		mesh = d.grid()
	}
	t.problem = fmt.Sprintf("# Seed %d: %s.\n\n[mesh]\n%s%s\n[update]\nvolume = %g\n",
		seed, t.about, mesh, &d.tables, d.volume)
	return t
}

func (d *draft) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d *draft) chance(p float64) bool { return d.Float64() < p }

// share is a random part of a length, in whole cells.
func (d *draft) share(length int, low, high float64) int {
	return max(1, int(math.Round(float64(length)*d.between(low, high))))
}

// block sizes the part, with its length over its height between the given bounds.
// It is never so slender that a cross-section lacks the material for two chords and a web.
func (d *draft) block(name string, low, high float64) (length, height int) {
	even := func(x float64) int { return 2 * int(math.Round(x/2)) }
	if d.dimension == 2 {
		lowest := 4.5 / d.volume // of heights
		aspect := d.between(low, max(low, min(high, d.cells/(lowest*lowest))))
		h := math.Sqrt(d.cells / aspect)
		d.size = point{even(aspect * h), even(h)}
	} else {
		depth := d.between(0.5, 1) // over the height
		aspect := d.between(low, max(low, min(high, 4, d.cells*math.Sqrt(depth)*math.Pow(d.volume/10, 1.5))))
		h := math.Cbrt(d.cells / aspect / depth)
		d.size = point{0, even(h), even(depth * h)}
		d.size[0] = even(d.cells / float64(d.size[1]*d.size[2]))
	}
	d.say(name + " " + strings.NewReplacer("[", "", "]", "", ", ", "×").Replace(d.vector(d.size)))
	return d.size[0], d.size[1]
}

// across is a rectangle of the xy plane, through the whole depth.
func (d *draft) across(x0, y0, x1, y1 int) box { return box{{x0, y0, 0}, {x1, y1, d.size[2]}} }

// spot is a rectangle of the xy plane, through the middle two cells of the depth.
func (d *draft) spot(x0, y0, x1, y1 int) box {
	if d.dimension == 2 {
		return d.across(x0, y0, x1, y1)
	}
	return box{{x0, y0, d.size[2]/2 - 1}, {x1, y1, d.size[2]/2 + 1}}
}

func (d *draft) say(word string) { d.words = append(d.words, word) }

func (d *draft) table(heading string, lines ...string) {
	fmt.Fprintf(&d.tables, "\n%s\n%s\n", heading, strings.Join(lines, "\n"))
}

func (d *draft) vector(p point) string {
	return strings.ReplaceAll(fmt.Sprint(p[:d.dimension]), " ", ", ")
}

func (d *draft) selector(b box) string {
	if b[0] == b[1] {
		return "at = " + d.vector(b[0])
	}
	return fmt.Sprintf("box = [%s, %s]", d.vector(b[0]), d.vector(b[1]))
}

// patch adds a support or a load.
func (d *draft) patch(heading string, b box, lines ...string) {
	d.patches = append(d.patches, b)
	d.table(heading, append([]string{d.selector(b)}, lines...)...)
}

func (d *draft) clamp(b box) { d.patch("[[support]]", b) }

// slide holds a patch along one axis only.
func (d *draft) slide(b box, axis string) { d.patch("[[support]]", b, fmt.Sprintf("fix = [%q]", axis)) }

func (d *draft) force(loadCase string, b box, total point) {
	d.patch("[[load]]", b, "force = "+d.vector(total), fmt.Sprintf("case = %q", loadCase))
}

func (d *draft) freeze(b box, state string) {
	d.say("frozen " + state)
	d.table("[[region]]", d.selector(b), fmt.Sprintf("state = %q", state))
}

// maybeMirror asks for symmetry, which only a grid has.
func (d *draft) maybeMirror(axis string) {
	if !d.gmsh && (axis != "z" || d.dimension == 3) && d.chance(0.5) {
		d.say("mirrored")
		d.table("[symmetry]", fmt.Sprintf("mirror = [%q]", axis))
	}
}

// maybeOpening keeps the middle of the block clear: by a hole, or by a void region.
func (d *draft) maybeOpening() {
	x, y, r := d.size[0]/2, d.size[1]/2, d.share(min(d.size[0], d.size[1]), 0.12, 0.2)
	switch opening, p := d.across(x-r, y-r, x+r, y+r), d.Float64(); {
	case p < 0.25:
		d.say("hole")
		d.holes = append(d.holes, opening)
	case p < 0.35:
		d.freeze(opening, "void")
	}
}

// grid gives the keys of [mesh] for a grid.
func (d *draft) grid() string {
	var cuts []string
	for _, b := range append(d.cuts, d.holes...) {
		cuts = append(cuts, "{ "+d.selector(b)+" }")
	}
	keys := "elements = " + d.vector(d.size) + "\n"
	if cuts != nil {
		keys += "cut = [" + strings.Join(cuts, ", ") + "]\n"
	}
	return keys
}
