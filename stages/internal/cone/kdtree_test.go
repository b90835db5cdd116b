package cone

import (
	"math"
	"math/rand/v2"
	"sort"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/kdtree"

	"fvsa/formats/table"
	"fvsa/internal/parallel"
	"fvsa/internal/shape/shapetest"
)

// BenchmarkAgainstKDTree times one sum over all neighbours, with no weights
// kept, by cellList and by gonum's k-d tree in turn.
func BenchmarkAgainstKDTree(b *testing.B) {
	// The radii are the default, three mean edges.
	for _, c := range []struct {
		name   string
		mesh   *table.Mesh
		radius float64
	}{
		{"triangles", shapetest.Block(table.Tri3, 300, 100, 1), 3.4},
		{"tetrahedra", shapetest.Block(table.Tet4, 32, 16, 16), 3.8},
	} {
		b.Run(c.name, func(b *testing.B) {
			random := rand.New(rand.NewPCG(5, 0))
			value := make([]float64, len(c.mesh.Elements))
			for e := range value {
				value[e] = 1 + random.Float64()
				for axis := range c.mesh.Dimension() {
					c.mesh.Elements[e].Centroid[axis] += 0.2 * random.Float64()
				}
			}
			ours, peer := newCellList(c.mesh, c.radius, storedRuns), newTreeCone(c.mesh, c.radius)
			got, want := make([]float64, len(value)), make([]float64, len(value))
			var oursTook, peerTook time.Duration
			for b.Loop() {
				start := time.Now()
				ours.spread(got, value)
				between := time.Now()
				peer.spread(want, value)
				oursTook, peerTook = oursTook+between.Sub(start), peerTook+time.Since(between)
			}
			for e := range got {
				if !(math.Abs(got[e]-want[e]) <= 1e-12*want[e]) {
					b.Fatalf("element %d has %g, and %g by the tree", e, got[e], want[e])
				}
			}
			b.ReportMetric(float64(oursTook.Nanoseconds())/float64(b.N), "ns/op")
			b.ReportMetric(peerTook.Seconds()/oursTook.Seconds(), "kdtree/ours")
		})
	}
}

// treeCone is the cone by a k-d tree.
type treeCone struct {
	radius float64
	points centroids // in the tree's order, so that successive searches share the cache
	tree   *kdtree.Tree
}

func newTreeCone(mesh *table.Mesh, radius float64) *treeCone {
	points := make(centroids, len(mesh.Elements))
	for e := range points {
		points[e] = centroid{mesh.Elements[e].Centroid, mesh.Dimension(), e}
	}
	return &treeCone{radius, points, kdtree.New(points, false)}
}

func (c *treeCone) spread(sum, value []float64) {
	parallel.Ranges(len(c.points), blockPoints, func(lo, hi int) {
		keeper := &summingKeeper{radius: c.radius, value: value}
		for i := lo; i < hi; i++ {
			keeper.total = 0
			c.tree.NearestSet(keeper, &c.points[i])
			sum[c.points[i].element] = keeper.total
		}
	})
}

// summingKeeper spares the tree the heap and the sort of kdtree.DistKeeper.
type summingKeeper struct {
	kdtree.Heap   // stays empty
	radius, total float64
	value         []float64
}

func (k *summingKeeper) Keep(found kdtree.ComparableDist) {
	if found.Dist < k.radius*k.radius {
		k.total += (k.radius - math.Sqrt(found.Dist)) * k.value[found.Comparable.(*centroid).element]
	}
}

func (k *summingKeeper) Max() kdtree.ComparableDist {
	return kdtree.ComparableDist{Dist: k.radius * k.radius}
}

type centroid struct {
	x                  [3]float64
	dimension, element int
}

func (p *centroid) Dims() int { return p.dimension }

func (p *centroid) Compare(q kdtree.Comparable, d kdtree.Dim) float64 {
	return p.x[d] - q.(*centroid).x[d]
}

func (p *centroid) Distance(q kdtree.Comparable) float64 {
	y := &q.(*centroid).x
	dx, dy, dz := p.x[0]-y[0], p.x[1]-y[1], p.x[2]-y[2]
	return dx*dx + dy*dy + dz*dz
}

type centroids []centroid

func (c centroids) Len() int                          { return len(c) }
func (c centroids) Index(i int) kdtree.Comparable     { return &c[i] }
func (c centroids) Slice(lo, hi int) kdtree.Interface { return c[lo:hi] }

func (c centroids) Pivot(d kdtree.Dim) int {
	sort.Slice(c, func(i, j int) bool { return c[i].x[d] < c[j].x[d] })
	return len(c) / 2
}
