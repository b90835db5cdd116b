package mesh

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/part"
	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
)

// A handle is a link's reference point, with the dofs of its six motions.
type handle struct {
	at   r3.Vec
	dofs [6]int32
}

// A follower is a node of a link, with the dofs of its three motions.
type follower struct {
	at     r3.Vec
	dofs   [3]int32
	weight float64
}

var unitAxes = [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}

func (b *builder) follower(node int32, weight float64) follower {
	f := follower{vec(b.Mesh.Nodes[node].Position), [3]int32{none, none, none}, weight}
	for axis := range b.dimension {
		f.dofs[axis] = b.dof(node, axis)
	}
	return f
}

// followers merges the shares of each node, in ascending order.
func (b *builder) followers(shares []share) (all []follower) {
	slices.SortStableFunc(shares, func(s, t share) int { return int(s.node - t.node) })
	for i, s := range shares {
		if i == 0 || s.node != shares[i-1].node {
			all = append(all, b.follower(s.node, 0))
		}
		all[len(all)-1].weight += s.weight
	}
	return all
}

func (b *builder) importLink(link part.Link) error {
	h := handle{at: vec(b.part.Nodes[link.Reference].Position)}
	for axis := range 3 {
		h.dofs[axis] = b.partDof(link.Reference, axis)
	}
	for axis := 3; axis < 6; axis++ {
		h.dofs[axis] = b.partDof(link.Rotation, axis)
	}
	sides, err := b.facetsOf(link.Sides)
	if err != nil {
		return err
	}
	followers := b.followers(b.overFacets(sides))
	for i := 0; i < len(link.Nodes) && len(sides) == 0; i++ {
		node := link.Nodes[i]
		if id := b.nodeID[node]; id != unused {
			followers = append(followers, b.follower(id, 1))
		} else { // such as another link's reference
			dofs := [3]int32{b.partDof(node, 0), b.partDof(node, 1), b.partDof(node, 2)}
			followers = append(followers, follower{vec(b.part.Nodes[node].Position), dofs, 1})
		}
	}
	if link.Distributing {
		b.distribute(h, followers)
	} else {
		b.makeRigid(h, followers, link)
	}
	return nil
}

// along appends the terms of a direction times three dofs. Components under
// noise are rounding.
func along(terms []table.Term, dofs []int32, direction r3.Vec, noise float64) []table.Term {
	for axis, share := range pointOf(direction) {
		if math.Abs(share) > noise {
			terms = append(terms, table.Term{Dof: dofs[axis], Coefficient: share})
		}
	}
	return terms
}

func largestFirst(terms []table.Term) []table.Term {
	slices.SortStableFunc(terms, func(s, t table.Term) int {
		return cmp.Compare(math.Abs(t.Coefficient), math.Abs(s.Coefficient))
	})
	return terms
}

// makeRigid sets u = u₀ + θ × r for each node, in the directions that are not free.
func (b *builder) makeRigid(h handle, followers []follower, link part.Link) {
	for _, f := range followers {
		if f.dofs[0] == h.dofs[0] {
			continue
		}
		for i, axis := range meshdata.AxesAt(link.Orientation, pointOf(f.at)) {
			if n := vec(axis); !link.Free[i] && (b.dimension == 3 || math.Abs(n.Z) < 0.5) {
				terms := largestFirst(along(nil, f.dofs[:], n, 1e-14))
				terms = along(terms, h.dofs[:3], r3.Scale(-1, n), 1e-14)
				b.constrain(along(terms, h.dofs[3:], r3.Cross(n, r3.Sub(f.at, h.at)), 1e-9*b.tolerance))
			}
		}
	}
}

func centreOf(followers []follower) (centre r3.Vec, total float64) {
	for _, f := range followers {
		centre, total = r3.Add(centre, r3.Scale(f.weight, r3.Sub(f.at, followers[0].at))), total+f.weight
	}
	return r3.Add(followers[0].at, r3.Scale(1/total, centre)), total
}

// distribute gives the handle the rigid motion that fits the nodes' best, by
// their weights: θ = J⁺ Σ w r × u about their centre. It adds no stiffness.
func (b *builder) distribute(h handle, followers []follower) {
	centre, total := centreOf(followers)
	inertia := mat.NewSymDense(3, nil)
	for _, f := range followers {
		for _, axis := range unitAxes {
			lever := pointOf(r3.Cross(r3.Sub(f.at, centre), axis))
			inertia.SymRankOne(inertia, f.weight, mat.NewVecDense(3, lever[:]))
		}
	}
	var eigen mat.EigenSym
	var principal mat.Dense
	eigen.Factorize(inertia, true)
	eigen.VectorsTo(&principal)
	moments := eigen.Values(nil)
	for i, moment := range moments {
		n := vec(point(mat.Col(nil, i, &principal)))
		// Nodes in a line give no rotation about it, so a moment about it is refused.
		if math.Abs(moment) <= 1e-10*math.Abs(moments[2]) || b.dimension == 2 && math.Abs(n.Z) < 0.5 {
			continue
		}
		terms := largestFirst(along(nil, h.dofs[3:], n, 1e-14))
		for _, f := range followers {
			scale := f.weight / moment
			terms = along(terms, f.dofs[:], r3.Scale(scale, r3.Cross(r3.Sub(f.at, centre), n)),
				math.Abs(1e-9*b.tolerance*scale))
		}
		b.constrain(terms)
	}
	for axis, n := range unitAxes[:b.dimension] {
		terms := []table.Term{{Dof: h.dofs[axis], Coefficient: 1}}
		terms = along(terms, h.dofs[3:], r3.Cross(n, r3.Sub(h.at, centre)), 1e-9*b.tolerance)
		for _, f := range followers {
			terms = append(terms, table.Term{Dof: f.dofs[axis], Coefficient: -f.weight / total})
		}
		b.constrain(terms)
	}
}

// linkedLoads joins what a [[load]] selects to a new reference point, and loads that.
func (b *builder) linkedLoads(key string, load problem.Load) ([]table.Load, error) {
	for _, v := range []struct {
		name   string
		values []float64
		count  int
	}{{"force", load.Force, b.dimension}, {"point", load.Point, b.dimension}, {"moment", load.Moment, 2*b.dimension - 3}} {
		if v.values != nil && len(v.values) != v.count {
			return nil, fault.Input("%s.%s has %d components, but the mesh is %dD; give %d",
				key, v.name, len(v.values), b.dimension, v.count)
		}
	}
	shares, err := b.spread(key, load)
	if err != nil {
		return nil, err
	}
	followers := b.followers(shares)
	centre, _ := centreOf(followers)
	at := pointOf(centre)
	copy(at[:], load.Point)
	h, reference := handle{at: vec(at)}, table.Node{Position: at, Tag: b.newTag()}
	for axis := range h.dofs {
		h.dofs[axis] = b.referenceDof(table.Reference{Node: reference, Axis: axis})
	}
	if load.Link == "rigid" {
		b.makeRigid(h, followers, part.Link{})
	} else {
		b.distribute(h, followers)
	}
	var values [6]float64
	copy(values[:], load.Force)
	copy(values[6-len(load.Moment):], load.Moment)
	var loads []table.Load
	for axis, value := range values {
		if value != 0 {
			loads = append(loads, table.Load{Dof: h.dofs[axis], Value: value})
		}
	}
	return loads, nil
}

// newTag follows those of all nodes and references.
func (b *builder) newTag() (tag int64) {
	for _, node := range slices.Concat(b.Mesh.Nodes, b.part.Nodes) {
		tag = max(tag, node.Tag)
	}
	for _, r := range b.Mesh.References {
		tag = max(tag, r.Tag)
	}
	return tag + 1
}
