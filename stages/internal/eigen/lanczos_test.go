package eigen

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// chains is some equal strings of unit springs, held at both ends, with a unit mass on every so many nodes.
func chains(copies, nodes, every int) (Pencil, *mat.SymDense) {
	k := mat.NewSymDense(copies*nodes, nil)
	for i := range copies * nodes {
		if k.SetSym(i, i, 2); i%nodes > 0 {
			k.SetSym(i-1, i, -1)
		}
	}
	var factor mat.Cholesky
	factor.Factorize(k)
	mass := func(x []float64) []float64 {
		y := make([]float64, len(x))
		for i := range y {
			if (i%nodes+1)%every == 0 {
				y[i] = x[i]
			}
		}
		return y
	}
	return Pencil{copies * nodes, mass, func(b ...[]float64) (err error) {
		for _, x := range b {
			v := mat.NewVecDense(len(x), x)
			err = errors.Join(err, factor.SolveVecTo(v, mat.VecDenseCopyOf(v)))
		}
		return err
	}}, k
}

func TestChainsHaveTheirKnownModesEachAsOftenAsItIsRepeated(t *testing.T) {
	for _, c := range []struct{ copies, nodes, every, count, found int }{
		{1, 59, 1, 3, 3}, {2, 59, 1, 3, 3}, {3, 29, 1, 12, 12}, {2, 59, 4, 5, 5}, {1, 5, 2, 4, 2},
	} {
		p, k := chains(c.copies, c.nodes, c.every)
		values, vectors, err := Lowest(p, c.count, 1e-6)
		if err != nil || len(values) != c.found {
			t.Fatalf("%+v: %v, %v", c, values, err)
		}
		for i, value := range values {
			angle := math.Pi * float64((i/c.copies+1)*c.every) / float64(c.nodes+1)
			if want := (2 - 2*math.Cos(angle)) / float64(c.every); math.Abs(value/want-1) > 1e-9 {
				t.Errorf("%+v: eigenvalue %d is %.12g, want %.12g", c, i, value, want)
			}
			var force mat.VecDense
			force.MulVec(k, mat.NewVecDense(p.Size, vectors[i]))
			if floats.AddScaled(force.RawVector().Data, -value, p.Mass(vectors[i])); force.Norm(2) > 1e-5*value {
				t.Errorf("%+v: mode %d leaves %g", c, i, force.Norm(2))
			}
			for j := range i {
				if product := floats.Dot(vectors[j], p.Mass(vectors[i])); math.Abs(product) > 1e-6 {
					t.Errorf("%+v: modes %d and %d have the product %g", c, j, i, product)
				}
			}
		}
	}
}

func TestAGoodGuessSavesSolves(t *testing.T) {
	p, _ := chains(1, 59, 1)
	solves, solve := 0, p.Solve
	p.Solve = func(b ...[]float64) error { solves += len(b); return solve(b...) }
	want, guess, _ := Lowest(p, 3, 1e-6)
	guess[0][7] += 1e-3
	solves = 0
	got, _, err := Lowest(p, 3, 1e-2, guess...)
	if err != nil || solves > 3 || !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("got %v in %d solves, want %v; %v", got, solves, want, err)
	}
}

func TestWithoutMassThereIsNoMode(t *testing.T) {
	p, _ := chains(1, 5, 7)
	if _, _, err := Lowest(p, 3, 1e-6); !errors.Is(err, ErrNoMode) {
		t.Errorf("got %v", err)
	}
}
