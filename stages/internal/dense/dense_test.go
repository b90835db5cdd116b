package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

const guard = -7777.25

// guarded is a random matrix with an odd stride and guard values all round it.
type guarded struct {
	Matrix
	whole []float64
}

func random(rng *rand.Rand, rows, cols int) guarded {
	stride := rows + rng.IntN(4)
	whole := slices.Repeat([]float64{guard}, stride*cols+2*32)
	m := Matrix{rows, cols, stride, whole[32 : 32+stride*cols]}
	for j := range cols {
		for i := range rows {
			m.Set(i, j, rng.NormFloat64())
		}
	}
	return guarded{m, whole}
}

func (g guarded) checkGuards(t *testing.T) {
	t.Helper()
	for at, value := range g.whole {
		inside := at >= 32 && at < 32+len(g.Data) && (at-32)%g.Stride < g.Rows
		if !inside && value != guard {
			t.Fatalf("%d×%d: wrote outside the matrix, at %d", g.Rows, g.Cols, at-32)
		}
	}
}

func toGonum(m Matrix) *mat.Dense {
	d := mat.NewDense(m.Rows, m.Cols, nil)
	for j := range m.Cols {
		d.SetCol(j, m.Col(j))
	}
	return d
}

func eachKernel(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	defer func(k kernel) { active = k }(active)
	for _, active = range kernels {
		t.Run(active.name, func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

func checkProduct(t *testing.T, rng *rand.Rand, m, n, k int) {
	t.Helper()
	a, c := random(rng, m, k), random(rng, m, n)
	var b Operand
	switch rng.IntN(3) {
	case 0:
		b = random(rng, k, n).Plain()
	case 1:
		b = random(rng, n, k).Transposed()
	case 2: // Toeplitz
		b = Operand{random(rng, n+k, 1).Data, 1, -1, n}
	}
	variant := rng.IntN(4)
	negate, lower := variant&1 != 0, variant&2 != 0 && n <= m
	before := toGonum(c.Matrix)
	map[[2]bool]func(c, a Matrix, b Operand){
		{false, false}: MulSub, {true, false}: MulNeg, {false, true}: MulSubLower, {true, true}: MulNegLower,
	}[[2]bool{negate, lower}](c.Matrix, a.Matrix, b)

	c.checkGuards(t)
	for j := range n {
		for i := range m {
			want := before.At(i, j)
			if negate {
				want = 0
			}
			for p := range k {
				want = math.FMA(-a.At(i, p), b.Data[b.Offset+p*b.RowStep+j*b.ColStep], want)
			}
			if (!lower || i >= j) && c.At(i, j) != want {
				t.Fatalf("%d×%d×%d, variant %d: entry (%d, %d) is %v, want %v", m, n, k, variant, i, j, c.At(i, j), want)
			}
		}
	}
}

func TestProductsEqualTheTripleLoopBitForBit(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for m := 1; m <= 51; m++ {
			for n := 1; n <= 17; n++ {
				checkProduct(t, rng, m, n, rng.IntN(12))
			}
		}
		for range 200 { // some of these rows are worked as columns
			checkProduct(t, rng, 1, 1+rng.IntN(40), rng.IntN(50))
		}
		for range 6 {
			checkProduct(t, rng, 100+rng.IntN(200), 25+rng.IntN(60), 170+rng.IntN(130))
		}
		if !testing.Short() {
			for range 4 {
				checkProduct(t, rng, 801, 299, 23)
			}
		}
	})
}

func TestMoves(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for rows := 1; rows <= 70; rows++ {
			cols := 1 + rng.IntN(11) + 60*rng.IntN(2)
			src, copied := random(rng, rows, cols), random(rng, rows, cols)
			added, turned := random(rng, rows, cols), random(rng, cols, rows)
			var sum mat.Dense
			sum.Add(toGonum(src.Matrix), toGonum(added.Matrix))
			Copy(copied.Matrix, src.Matrix)
			Add(added.Matrix, src.Matrix)
			Transpose(turned.Matrix, src.Matrix)
			for got, want := range map[*guarded]mat.Matrix{
				&copied: toGonum(src.Matrix), &added: &sum, &turned: toGonum(src.Matrix).T(),
			} {
				got.checkGuards(t)
				if !mat.Equal(toGonum(got.Matrix), want) {
					t.Fatalf("%d×%d: got %v, want %v", rows, cols, toGonum(got.Matrix), want)
				}
			}
		}
	})
}

func positiveDefinite(rng *rand.Rand, n int) guarded {
	f := random(rng, n, n)
	for j := range n {
		for i := range j {
			f.Set(i, j, f.At(j, i))
		}
		f.Set(j, j, 3*math.Sqrt(float64(n))+4)
	}
	return f
}

// invertInTwoSteps treats f as two fronts, of k and n − k pivots.
func invertInTwoSteps(t *testing.T, f, z Matrix, k int) {
	t.Helper()
	n := f.Rows
	first, l21, second := f.View(0, 0, n, k), f.View(k, 0, n-k, k), f.View(k, k, n-k, n-k)
	done := Cholesky(first)
	MulSubLower(second, l21, l21.Transposed())
	if done += Cholesky(second); done != n {
		t.Fatalf("factorised %d of %d columns", done, n)
	}
	Invert(z.View(k, k, n-k, n-k), second)
	Invert(z, first)
}

func TestFactorSolveAndInverseAgreeWithGonum(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{1, 2, 3, 7, 8, 9, 13, 24, 31, 65, 100, 271} {
			f, z, x := positiveDefinite(rng, n), random(rng, n, n), random(rng, 1+rng.IntN(30), n)
			var inverse, solution mat.Dense
			if err := inverse.Inverse(toGonum(f.Matrix)); err != nil {
				t.Fatal(err)
			}
			solution.Mul(toGonum(x.Matrix), &inverse)

			invertInTwoSteps(t, f.Matrix, z.Matrix, rng.IntN(n+1))
			SolveTransposed(x.Matrix, f.Matrix)
			Solve(x.Matrix, f.Matrix)
			for _, g := range []guarded{f, z, x} {
				g.checkGuards(t)
			}
			if !mat.EqualApprox(toGonum(z.Matrix), &inverse, 1e-13) {
				t.Errorf("n = %d: wrong inverse", n)
			}
			if !mat.EqualApprox(toGonum(x.Matrix), &solution, 1e-13) {
				t.Errorf("n = %d: wrong solution", n)
			}
		}
	})
}

func TestEveryKernelAndThreadCountGivesTheSameBits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var first []float64
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		runtime.GOMAXPROCS(1 + int(active.set))
		f, z := positiveDefinite(rng, 333), New(333, 333)
		invertInTwoSteps(t, f.Matrix, z, 101)
		if first == nil {
			first = z.Data
		}
		if !slices.Equal(z.Data, first) {
			t.Errorf("the inverse differs from that of %s", kernels[0].name)
		}
	})
}

func TestCholeskyStopsAtTheFirstBadPivot(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for column, bad := range map[int]float64{0: 0, 5: -1, 18: math.NaN(), 77: math.Inf(1)} {
			f := positiveDefinite(rng, 90)
			f.Set(column, column, bad)
			if done := Cholesky(f.Matrix); done != column {
				t.Errorf("pivot %v in column %d: stopped at %d", bad, column, done)
			}
		}
	})
}

func TestChoosingAKernel(t *testing.T) {
	if k, err := choose("Portable"); err != nil || k.set != portable {
		t.Errorf("choose(Portable) = %v, %v", k, err)
	}
	if k, err := choose("abacus"); err == nil || k != kernels[0] {
		t.Errorf("choose(abacus) = %v, %v", k, err)
	}
}

func TestSmallProductsDoNotAllocate(t *testing.T) {
	a, c := New(8, 8), New(8, 5)
	if n := testing.AllocsPerRun(10, func() { MulNeg(c, a, a.Plain()) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkProduct(b *testing.B) {
	for _, n := range []int{8, 32, 128, 512, 2000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			x, y, c := random(rng, n, n), random(rng, n, n), New(n, n)
			for b.Loop() {
				MulNeg(c, x.Matrix, y.Plain())
			}
			b.ReportMetric(2*math.Pow(float64(n), 3)*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
		})
	}
}
