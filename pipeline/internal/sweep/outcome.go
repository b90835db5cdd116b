package sweep

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"fvsa/internal/frame"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/verdict"
)

// CasesFile is the table of parameters and results in a sweep's directory.
const CasesFile = "cases.parquet"

// Status says how far a case has got.
type Status string

// The statuses. Run tries every case that is not Done.
const (
	Done    Status = "done"
	Failed  Status = "failed"
	Pending Status = "pending" // not started, running or interrupted
)

// Outcome is a case, with all its overrides, and what became of it.
type Outcome struct {
	Case
	ID     int
	Dir    string // its run directory
	Status Status
	Error  string // why it failed

	rundir.Result // zero unless Done
}

func newOutcome(out string, c planned) Outcome {
	set := make(Settings, len(c.settings))
	for _, s := range c.settings {
		set[s.key] = s.value
	}
	return Outcome{Case: Case{c.name, c.problem, set}, ID: c.id, Dir: caseDir(out, c.id), Status: Pending}
}

// refresh reads the state of the cases that were not yet Done. It has many
// reads under way at once, as each may wait for a file server.
func refresh(outcomes []Outcome) {
	var group errgroup.Group
	group.SetLimit(16)
	for some := range slices.Chunk(outcomes, 256) {
		group.Go(func() error {
			for i := range some {
				if some[i].Status != Done {
					some[i].refresh()
				}
			}
			return nil
		})
	}
	_ = group.Wait()
}

func (o *Outcome) refresh() {
	o.Status, o.Error = Pending, ""
	if result, err := resultOf(o.Dir); err == nil {
		o.Status, o.Result = Done, *judged(o.Dir, result)
	} else if message, err := os.ReadFile(errorFile(o.Dir)); err == nil {
		o.Status, o.Error = Failed, strings.ToValidUTF8(strings.TrimSpace(string(message)), "?")
	}
}

// judged adds the verdict to a result of the first release, if the run's tables can be read.
func judged(path string, result *rundir.Result) *rundir.Result {
	if result.Verdict != "" {
		return result
	}
	if dir, err := rundir.Open(path); err == nil {
		if full, err := verdict.Read(dir); err == nil {
			return full
		}
	}
	return result
}

// fixedColumns are the names that no parameter may have.
var fixedColumns = func() (names []string) {
	for _, c := range caseColumns(nil) {
		names = append(names, c.Name)
	}
	return names
}()

func caseColumns(outcomes []Outcome) []frame.Column {
	return slices.Concat([]frame.Column{
		column("case", outcomes, func(o *Outcome) (int32, bool) { return int32(o.ID), true }),
		column("name", outcomes, func(o *Outcome) (string, bool) { return o.Name, o.Name != "" }),
		column("problem", outcomes, func(o *Outcome) (string, bool) { return o.Problem, true }),
	}, parameterColumns(outcomes), []frame.Column{
		column("status", outcomes, func(o *Outcome) (string, bool) { return string(o.Status), true }),
		column("stop", outcomes, func(o *Outcome) (string, bool) { return o.Stop, o.Status == Done }),
		column("iterations", outcomes, func(o *Outcome) (int32, bool) { return int32(o.Iterations), o.Status == Done }),
		column("best_iteration", outcomes, func(o *Outcome) (int32, bool) {
			return int32(o.BestIteration), o.Status == Done
		}),
		column("compliance", outcomes, func(o *Outcome) (float64, bool) { return o.Compliance, o.Status == Done }),
		column("volume", outcomes, func(o *Outcome) (float64, bool) { return o.Volume, o.Status == Done }),
		column("broken_load_path", outcomes, func(o *Outcome) (bool, bool) { return o.BrokenLoadPath, o.Status == Done }),
		column("dir", outcomes, func(o *Outcome) (string, bool) { return filepath.ToSlash(caseDir("", o.ID)), true }),
		column("error", outcomes, func(o *Outcome) (string, bool) { return o.Error, o.Status == Failed }),
		column("verdict", outcomes, func(o *Outcome) (string, bool) { return o.Verdict, o.Verdict != "" }),
		column("pieces", outcomes, func(o *Outcome) (int32, bool) { return int32(o.Pieces), o.Verdict != "" }),
	}, objectiveColumn(outcomes))
}

// objectiveColumn is there only if some case has limits or another objective.
func objectiveColumn(outcomes []Outcome) []frame.Column {
	if !slices.ContainsFunc(outcomes, func(o Outcome) bool { return o.Objective != nil }) {
		return nil
	}
	return []frame.Column{column("objective", outcomes, func(o *Outcome) (float64, bool) {
		return cmp.Or(o.Objective, new(rundir.Goal)).Value, o.Objective != nil
	})}
}

// parameterColumns has a column for each key that any case sets, of the first
// type that suits all its values.
func parameterColumns(outcomes []Outcome) (columns []frame.Column) {
	keys := map[string]bool{}
	for i := range outcomes {
		for key := range outcomes[i].Set {
			keys[key] = true
		}
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if c, ok := parameter(key, outcomes, as[bool]); ok {
			columns = append(columns, c)
		} else if c, ok := parameter(key, outcomes, asInteger); ok {
			columns = append(columns, c)
		} else if c, ok := parameter(key, outcomes, asNumber); ok {
			columns = append(columns, c)
		} else {
			c, _ := parameter(key, outcomes, asText)
			columns = append(columns, c)
		}
	}
	return columns
}

func parameter[T any](key string, outcomes []Outcome, convert func(any) (T, bool)) (c frame.Column, suits bool) {
	suits = true
	c = column(key, outcomes, func(o *Outcome) (x T, isSet bool) {
		value, isSet := o.Set[key]
		if isSet && suits {
			x, suits = convert(value)
		}
		return x, isSet
	})
	return c, suits
}

func as[T any](value any) (T, bool) {
	x, ok := value.(T)
	return x, ok
}

func asInteger(value any) (int64, bool) {
	if n, ok := value.(int); ok {
		return int64(n), true
	}
	return as[int64](value)
}

func asNumber(value any) (float64, bool) {
	if n, ok := asInteger(value); ok {
		return float64(n), true
	}
	return as[float64](value)
}

func asText(value any) (string, bool) {
	if text, ok := value.(string); ok {
		return text, true
	}
	return literal(value), true
}
