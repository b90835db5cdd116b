package quality

import (
	"context"
	"fmt"
	"image"
	"math"
	"os"
	"path/filepath"

	"fvsa/formats/picture"
	"fvsa/formats/problem"
	"fvsa/internal/phase"
	"fvsa/pipeline"
	"fvsa/pipeline/internal/rundir"
)

// allRules are the default search and then its rivals.
var allRules = []string{phase.Auto, phase.Density, phase.BESO}

const pictureWidth = 300 // pixels

// A trial is a problem, and what each rule made of it.
type trial struct {
	name, about string
	problem     string  // the text of its file
	geometry    string  // Gmsh's input; empty for a grid
	best        float64 // the lowest compliance known, or 0
	rules       []string
	outcomes    map[string]outcome // by rule
}

// An outcome is what is kept of a run.
type outcome struct {
	err error // if not nil, the rest is empty
	pipeline.Result
	audit    audit
	settings *problem.Problem // with the defaults filled in
	picture  image.Image
}

func (t *trial) auto() outcome { return t.outcomes[phase.Auto] }

// write saves the problem file, with its mesh if it has one.
func (t *trial) write(ctx context.Context, out string) error {
	stem := filepath.Join(out, t.name)
	if err := rundir.WriteBytes(stem+".toml", []byte(t.problem)); err != nil || t.geometry == "" {
		return err
	}
	return runGmsh(ctx, stem, t.geometry)
}

func (t *trial) run(ctx context.Context, out string) {
	t.outcomes = map[string]outcome{}
	for _, rule := range t.rules {
		overrides := []string{"output.keep=vectors"}
		// Some defaults depend on the rule, and compliances compare only on the same problem.
		if p := t.auto().settings; p != nil {
			overrides = append(overrides, "update.rule="+rule, fmt.Sprint("filter.radius=", *p.Filter.Radius),
				fmt.Sprint("material.soft_kill=", p.Material.SoftKill),
				fmt.Sprint("update.keep_loaded=", p.Update.KeepLoaded))
		}
		o, err := optimise(ctx, filepath.Join(out, t.name+".toml"), overrides)
		o.err = err
		t.outcomes[rule] = o
		if t.auto().err != nil {
			return
		}
	}
}

// optimise makes a run beside the problem file, examines it and deletes it.
func optimise(ctx context.Context, path string, overrides []string) (outcome, error) {
	folder, err := os.MkdirTemp(filepath.Dir(path), "run-")
	if err != nil {
		return outcome{}, err
	}
	defer os.RemoveAll(folder)
	result, err := pipeline.Run(ctx, path, folder, pipeline.Options{Overrides: overrides})
	if err != nil {
		return outcome{}, err
	}
	dir, err := rundir.Open(folder)
	if err != nil {
		return outcome{}, err
	}
	mesh, err := dir.Mesh()
	if err != nil {
		return outcome{}, err
	}
	solid, err := readBest(dir)
	if err != nil {
		return outcome{}, err
	}
	return outcome{
		Result: *result, audit: examine(mesh, solid, dir.Problem.Update.Volume), settings: dir.Problem,
		picture: picture.Design(mesh, solid, pictureWidth),
	}, nil
}

func readBest(dir *rundir.Dir) (solid []bool, err error) {
	codec, err := dir.Codec()
	if err != nil {
		return nil, err
	}
	file, err := dir.Read(rundir.File{Table: rundir.Best})
	if err != nil {
		return nil, err
	}
	best, err := codec.DecodeBest(file)
	if err != nil {
		return nil, err
	}
	return best.Solid, nil
}

// yardstick is the best known compliance or, without one, the lowest among the
// rivals that ended at the target volume. It is NaN if there is neither.
func (t *trial) yardstick() float64 {
	if t.best > 0 {
		return t.best
	}
	lowest := math.NaN()
	for rule, o := range t.outcomes {
		if rule != phase.Auto && o.audit.onTarget && !(lowest < o.Compliance) {
			lowest = o.Compliance
		}
	}
	return lowest
}

// ratio is a rule's compliance over the yardstick; NaN unless it ended at the target volume.
func (t *trial) ratio(rule string) float64 {
	if o := t.outcomes[rule]; o.audit.onTarget {
		return o.Compliance / t.yardstick()
	}
	return math.NaN()
}
