package table

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// gridIteration imitates the tables of an iteration on an nx × ny grid: ids as
// they are, a stiffness that repeats from node to node, and noise elsewhere.
func gridIteration(nx, ny int) (write func(io.Writer) error) {
	random := rand.New(rand.NewPCG(1, 1))
	noise := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = random.NormFloat64()
		}
		return values
	}
	mesh, p := testMesh(), new(Pattern)
	mesh.Nodes, mesh.Elements, mesh.Cases = make([]Node, (nx+1)*(ny+1)), slices.Repeat(mesh.Elements[:1],
		nx*ny), mesh.Cases[:1]
	for row := range mesh.Dofs() {
		for _, node := range []int{row/2 - ny - 2, row/2 - ny - 1, row/2 - ny, row/2 - 1, row / 2} {
			for col := max(0, 2*node); col <= min(row, 2*node+1); col++ {
				p.Row, p.Col = append(p.Row, int32(row)), append(p.Col, int32(col))
			}
		}
	}
	solid := make([]bool, nx*ny)
	for i := range solid {
		solid[i] = random.IntN(2) == 0
	}
	c, n := NewCodec(mesh, Parquet), len(p.Row)
	k, z, u := slices.Repeat(noise(19), n/19+1)[:n], noise(n), noise(mesh.Dofs())
	return func(w io.Writer) error {
		return errors.Join(
			c.EncodeTopology(w, &Topology{Iteration: 3, Solid: solid}, nil),
			c.EncodeStiffness(w, &Matrix{p, k}, nil),
			c.EncodeDisplacement(w, &Displacement{Iteration: 3, Value: [][]float64{u}}, nil),
			c.EncodeInverse(w, &Matrix{p, z}, nil),
			c.EncodeSensitivity(w, &Sensitivity{3, z[:nx*ny], solid, nil}, nil),
			c.EncodeFiltered(w, &Filtered{3, z[:nx*ny], z[:nx*ny]}, nil),
			c.EncodeStep(w, Step{}, nil),
		)
	}
}

type byteCounter int

func (c *byteCounter) Write(p []byte) (int, error) {
	*c += byteCounter(len(p))
	return len(p), nil
}

func TestAnIterationIsSmallAndCopiesNoMatrix(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector defeats the buffer pools")
	}
	write := gridIteration(300, 100)
	var size byteCounter
	if err := write(&size); err != nil || size > 8e6 {
		t.Errorf("wrote %d bytes, want at most 8 MB; %v", size, err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_ = write(io.Discard)
	runtime.ReadMemStats(&after)
	const matrix = 570_000 * 8
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > matrix {
		t.Errorf("a second iteration allocated %d bytes", allocated)
	}
}

func BenchmarkEncodeIteration(b *testing.B) {
	for _, grid := range [][2]int{{64, 32}, {300, 100}} {
		b.Run(fmt.Sprintf("%dx%d", grid[0], grid[1]), func(b *testing.B) {
			write := gridIteration(grid[0], grid[1])
			var size byteCounter
			_ = write(&size)
			for b.Loop() {
				_ = write(io.Discard)
			}
			b.ReportMetric(float64(size), "disk-B/op")
		})
	}
}
