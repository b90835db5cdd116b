package cell_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"fvsa/internal/cell"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
	"fvsa/internal/shape/shapetest"
)

// drawn is a grid of squares from its picture. Solids are # and capitals.
func drawn(rows ...string) (mesh *meshdata.Mesh, solid []bool, marks []byte) {
	mesh = shapetest.Block(refcell.Quad4, len(rows[0]), len(rows), 1)
	for _, element := range mesh.Elements {
		mark := rows[len(rows)-1-int(element.Centroid[1])][int(element.Centroid[0])]
		marks, solid = append(marks, mark), append(solid, mark == '#' || 'A' <= mark && mark <= 'Z')
	}
	return mesh, solid, marks
}

func TestNeighboursAcrossFacets(t *testing.T) {
	for _, kind := range shapetest.Kinds {
		mesh := shapetest.Block(kind, 3, 2, 2)
		across := cell.AcrossFacets(mesh, cell.AroundNodes(mesh))
		count := 0
		for e := range mesh.Elements {
			for f, other := range across.At(e) {
				if other == cell.Outside {
					count += max(1, refcell.Of(kind).Facets[f].Cell.Corners-2)
				} else if !slices.Contains(across.At(int(other)), int32(e)) {
					t.Errorf("%v: %d is beside %d but not the reverse", kind, other, e)
				}
			}
		}
		// Half squares on the surface of a 3×2×2 block, or edges round a 3×2 one.
		if want := map[int]int{2: 10, 3: 64}[kind.Dimension()]; count != want {
			t.Errorf("%v: %d outer facets, want %d", kind, count, want)
		}
	}
}

func TestFloating(t *testing.T) {
	mesh, solid, _ := drawn(
		"...#.#",
		".#.#..",
		"#....#",
	)
	mesh.Supports = []int32{1} // y of the bottom left corner
	want := [][]int32{{10, 11}, {15}, {17}}
	if got := cell.Floating(mesh, solid); !reflect.DeepEqual(got, want) {
		t.Errorf("floating pieces are %v, want %v", got, want)
	}
}

func TestShifts(t *testing.T) {
	// Y and y may switch; N and n may not.
	for name, rows := range map[string][]string{
		"flat side":           {".....", "..y..", "#Y###", "###N#", "#####"},
		"thin member":         {".....", "##N##", "....."},
		"last void of a hole": {"###", "#n#", "###"},
		"gap between members": {"#.#", "#n#", "#.#"},
		"leaves a hinge":      {"#...", "#N..", ".##.", "...."},
		"makes a hinge":       {"...#", "##n.", "##.."},
		"is a hinge":          {"....", "..##", "#N..", "##.."},
		"tip and island":      {".....", "#Y.N.", "....."},
		"along a wall":        {"....", "#Yy."},
		"notch in a wall":     {"###", "#N#"},
		"channel at a wall":   {"###", ".n."},
	} {
		mesh, solid, marks := drawn(rows...)
		boundary := cell.NewJoints(mesh).Boundary()
		for e, mark := range marks {
			if want := mark == 'Y' || mark == 'y'; mark != '#' && mark != '.' && boundary.Shifts(solid, e) != want {
				t.Errorf("%s: Shifts of %c is %v", name, mark, !want)
			}
		}
	}
}

// A random walk over the allowed switches keeps the numbers that describe a
// ring's topology, counted here from scratch.
func TestShiftsKeepTopology(t *testing.T) {
	for _, kind := range shapetest.Kinds {
		mesh := shapetest.Block(kind, 6, 6, 3)
		solid := shapetest.Where(mesh, func(x, y, z float64) bool {
			return 1 < x && x < 5 && 1 < y && y < 5 && z < 2 && (x < 2 || x > 4 || y < 2 || y > 4)
		})
		boundary, want := cell.NewJoints(mesh).Boundary(), signature(mesh, solid)
		random, switches := rand.New(rand.NewPCG(1, uint64(kind))), 0
		for range 20000 {
			if e := random.IntN(len(solid)); switches < 300 && boundary.Shifts(solid, e) {
				solid[e] = !solid[e]
				if switches++; switches%20 == 0 && signature(mesh, solid) != want {
					t.Fatalf("%v: topology went from %+v to %+v", kind, want, signature(mesh, solid))
				}
			}
		}
		if switches < 300 {
			t.Errorf("%v: only %d switches were allowed", kind, switches)
		}
	}
}

type topology struct{ solids, voids, euler, hinges int }

func signature(mesh *meshdata.Mesh, solid []bool) (s topology) {
	around := cell.AroundNodes(mesh)
	across := cell.AcrossFacets(mesh, around)
	var all []int32
	for e := range int32(len(solid)) {
		all = append(all, e)
	}
	s.solids, s.voids = pieces(across, solid, true, all), pieces(across, solid, false, all)
	for node := range mesh.Nodes {
		s.hinges += max(0, pieces(across, solid, true, around.At(node))-1)
	}
	// Each corner, edge and face of a solid is named by its sorted corners.
	dimensionOf := map[[8]int32]int{}
	note := func(dimension int, element meshdata.Element, corners ...int) {
		var name [8]int32
		for i, corner := range corners {
			name[i] = element.Nodes[corner] + 1
		}
		slices.Sort(name[:])
		dimensionOf[name] = dimension
	}
	for e, element := range mesh.Elements {
		if !solid[e] {
			continue
		}
		s.euler += 1 - 2*(mesh.Dimension()%2)
		for _, side := range refcell.Of(element.Kind).Facets {
			facet := side.Corners()
			note(mesh.Dimension()-1, element, facet...)
			for i, corner := range facet {
				note(0, element, corner)
				note(1, element, corner, facet[(i+1)%len(facet)])
			}
		}
	}
	for _, dimension := range dimensionOf {
		s.euler += 1 - 2*(dimension%2)
	}
	return s
}

// pieces counts the groups, joined across facets, of the elements in one state.
func pieces(across cell.Lists, solid []bool, state bool, among []int32) (count int) {
	left := map[int32]bool{}
	for _, e := range among {
		left[e] = solid[e] == state
	}
	var visit func(e int32)
	visit = func(e int32) {
		left[e] = false
		for _, other := range across.At(int(e)) {
			if left[other] {
				visit(other)
			}
		}
	}
	for _, e := range among {
		if left[e] {
			visit(e)
			count++
		}
	}
	return count
}
