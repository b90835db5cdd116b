package report

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fvsa/pipeline"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
)

func TestAnyFirstFewFramesAreAFairSample(t *testing.T) {
	if got, want := byWorth(11, 7), []int{7, 0, 10, 8, 4, 2, 6, 1, 3, 5, 9}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFramesAreThinnedToFit(t *testing.T) {
	out := filepath.Join(t.TempDir(), "run")
	options := pipeline.Options{Overrides: []string{"update.patience=20", "output.keep=vectors"}}
	result, err := pipeline.Run(t.Context(), runtest.Problem(t, runtest.Beam), out, options)
	runtest.Check(t, err)
	dir, err := rundir.Open(out)
	runtest.Check(t, err)
	write := func(maxSize int) (html string, iterations []int) {
		var page strings.Builder
		_, err := Write(t.Context(), &page, dir, maxSize)
		runtest.Check(t, err)
		var d data
		embedded := regexp.MustCompile(`json">(.*)</script>`).FindStringSubmatch(page.String())[1]
		runtest.Check(t, json.Unmarshal([]byte(embedded), &d))
		for _, f := range d.Frames {
			iterations = append(iterations, f.Iteration)
		}
		return page.String(), iterations
	}

	whole, all := write(MaxSize)
	if len(all) != result.Iterations || strings.Contains(whole, `id="thinned"`) {
		t.Errorf("a small run has frames %v of %d", all, result.Iterations)
	}
	limit := len(whole) - 1500
	thin, some := write(limit)
	if len(thin) > limit || len(some) <= leastFrames ||
		!strings.Contains(thin, fmt.Sprintf("show %d of the %d", len(some), len(all))) {
		t.Errorf("%d bytes for a limit of %d, with frames %v", len(thin), limit, some)
	}
	if _, least := write(0); !slices.Equal(least, []int{0, result.BestIteration, result.Iterations - 1}) {
		t.Errorf("the fewest frames are %v", least)
	}
}
