package update

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/shape/shapetest"
)

func sharedNodes(mesh *table.Mesh, a, b int) (shared []int32) {
	for _, node := range mesh.Elements[a].Nodes {
		if slices.Contains(mesh.Elements[b].Nodes, node) {
			shared = append(shared, node)
		}
	}
	return shared
}

// reachable walks from a through whole sides, over the elements that pass a test.
func reachable(mesh *table.Mesh, a int, passes func(e int) bool) []int {
	var open []int
	for e := range mesh.Elements {
		if e != a && passes(e) {
			open = append(open, e)
		}
	}
	found := []int{a}
	for i := 0; i < len(found); i++ {
		open = slices.DeleteFunc(open, func(e int) bool {
			joined := len(sharedNodes(mesh, found[i], e)) >= mesh.Dimension()
			if joined {
				found = append(found, e)
			}
			return joined
		})
	}
	return found
}

// Flaw says, by brute force, why a design of linear elements cannot be made, or is "".
func Flaw(mesh *table.Mesh, solid []bool) string {
	for a := range solid {
		for b := range a {
			shared := sharedNodes(mesh, a, b)
			if !solid[a] || !solid[b] || len(shared) == 0 || len(shared) >= mesh.Dimension() {
				continue
			}
			around := func(e int) bool {
				lacks := func(node int32) bool { return !slices.Contains(mesh.Elements[e].Nodes, node) }
				return solid[e] && !slices.ContainsFunc(shared, lacks)
			}
			if !slices.Contains(reachable(mesh, a, around), b) {
				return fmt.Sprintf("elements %d and %d meet only at the nodes %v", a, b, shared)
			}
		}
	}
	var grounded []int
	supported := func(node int32) bool { return slices.Contains(mesh.Supports, node*int32(mesh.DofsPerNode())) }
	for e := range solid {
		if solid[e] && !slices.Contains(grounded, e) && slices.ContainsFunc(mesh.Elements[e].Nodes, supported) {
			grounded = append(grounded, reachable(mesh, e, func(e int) bool { return solid[e] })...)
		}
	}
	for e := range solid {
		if solid[e] && !slices.Contains(grounded, e) {
			return fmt.Sprintf("element %d floats", e)
		}
	}
	return ""
}

func TestCarvedDesignsCanBeMadeWhateverTheField(t *testing.T) {
	for _, mesh := range []*table.Mesh{
		shapetest.Block(table.Quad4, 16, 9, 1), shapetest.Block(table.Tri3, 11, 7, 1),
		shapetest.Block(table.Hex8, 7, 5, 4), shapetest.Block(table.Tet4, 4, 3, 3),
	} {
		loaded := int32(len(mesh.Nodes) - 1)
		mesh.Supports = []int32{0}
		mesh.Cases = []table.LoadCase{{Loads: []table.Load{{Dof: loaded * int32(mesh.DofsPerNode()), Value: 1}}}}
		for seed := range uint64(12) {
			random := rand.New(rand.NewPCG(seed, 1))
			p := &problem.Problem{Update: problem.Update{Volume: 0.3 + 0.4*random.Float64()}}
			p.Filter.Radius = new(2.5 * random.Float64())
			u, height := New(mesh, p), make([]float64, len(mesh.Elements))
			for e := range height {
				height[e] = random.Float64()
			}
			none := make([]bool, len(height))
			solid := u.carve(none, none, u.smooth(height, none), u.target, u.target)

			name := fmt.Sprintf("%v, seed %d", mesh.Elements[0].Kind, seed)
			if flaw := Flaw(mesh, solid); flaw != "" {
				t.Errorf("%s: %s", name, flaw)
			}
			if volume := u.space.Volume(solid); math.Abs(volume-u.target) > 0.5 {
				t.Errorf("%s: volume %v, want %v", name, volume, u.target)
			}
			for _, node := range []int32{0, loaded} {
				touches := false
				for e, element := range mesh.Elements {
					touches = touches || solid[e] && slices.Contains(element.Nodes, node)
				}
				if !touches {
					t.Errorf("%s: no solid at node %d", name, node)
				}
			}
		}
	}
}

// Three bars and a post that joins their ends take more than the target, at the least thickness.
func TestASecondCutForTheLeastVolumeKeepsEveryMember(t *testing.T) {
	const width, height = 10, 18
	mesh := shapetest.Block(table.Quad4, width, height, 1)
	mesh.Responses = []table.Response{{Kind: "volume"}}
	mesh.Cases = []table.LoadCase{{Loads: []table.Load{{Dof: 2 * int32(len(mesh.Nodes)-1), Value: 1}}}}
	for node := range mesh.Nodes {
		if mesh.Nodes[node].Position[0] == 0 {
			mesh.Supports = append(mesh.Supports, 2*int32(node))
		}
	}
	p := &problem.Problem{Update: problem.Update{Volume: 0.5}}
	p.Filter.Radius, p.Manufacture.MinThickness = new(1.0), 3
	densities := &table.Topology{Solid: make([]bool, width*height), Level: make([]float64, width*height)}
	for e, element := range mesh.Elements {
		if densities.Level[e] = -30; int(element.Centroid[1])%6 == 2 || int(element.Centroid[0]) == width-2 {
			densities.Level[e] = 60 + element.Centroid[1]
		}
	}
	u := New(mesh, p)
	first, second := u.cutAt(densities, faintestMember[0]).Solid, u.cutAt(densities, faintestMember[1]).Solid
	bars := func(solid []bool) (count int) {
		for e, element := range mesh.Elements {
			if solid[e] && int(element.Centroid[0]) == 3 && int(element.Centroid[1])%6 == 2 {
				count++
			}
		}
		return count
	}
	if bars(first) >= 3 || bars(second) != 3 {
		t.Errorf("the first cut has %d bars, and the second %d", bars(first), bars(second))
	}
}

func TestAnEvenSurfaceOfSimplicesGrowsByBulges(t *testing.T) {
	for _, mesh := range []*table.Mesh{shapetest.Block(table.Tri3, 20, 6, 1), shapetest.Block(table.Tet4, 8, 4, 6)} {
		mesh.Supports, mesh.Cases = []int32{0}, []table.LoadCase{{}}
		u, count := New(mesh, &problem.Problem{}), len(mesh.Elements)
		solid := make([]bool, count)
		values := &table.Sensitivity{Alpha: make([]float64, count), Connective: make([]bool, count)}
		for e, element := range mesh.Elements {
			solid[e] = element.Centroid[1] < 2
		}
		s := u.newSketch(solid, make([]bool, count))
		before := s.volume
		s.bulges = true
		s.switchBatch(values, 1.1*before, s.shifts)
		if flaw := Flaw(mesh, s.solid); flaw != "" || s.volume < 1.05*before || slices.ContainsFunc(s.switched, s.isStub) {
			t.Errorf("%v: grew from %v to %v, or made a stub; %s", mesh.Elements[0].Kind, before, s.volume, flaw)
		}
	}
}
