package compat_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fvsa/pipeline"
	"fvsa/pipeline/internal/runtest"
)

func TestReleasedRunsVerifyAndGetAVerdict(t *testing.T) {
	eachRelease(t, func(t *testing.T, release string) {
		for _, run := range runsIn(t, release) {
			folder := restore(t, stored(t, release, "runs/"+run+"/"), func(string) bool { return true })
			fvsa(t, folder, portable, "verify", ".")
			dir, err := pipeline.Open(folder)
			runtest.Check(t, err)
			result, err := dir.Result()
			runtest.Check(t, err)
			status := fvsa(t, folder, portable, "status", ".")
			if resumed := fvsa(t, folder, portable, "resume", "."); !strings.HasSuffix(status, resumed) ||
				result.Pieces < 1 || !strings.Contains(resumed, "verdict     "+result.Verdict+",") {
				t.Errorf("%s is %q; status says\n%s\nand resume\n%s", run, result.Verdict, status, resumed)
			}
			for _, name := range []string{"displacement", "stress", "reaction"} {
				fvsa(t, folder, portable, "show", "final/"+name+"."+dir.Problem.Output.Format)
			}
			if result.AllSolid == nil || result.MaxDisplacement == nil && result.MaxTemperature == nil {
				t.Errorf("%s has no figures: %+v", run, result)
			}
		}
	})
}

func TestASweepOfTheFirstReleaseKeepsThePapersRule(t *testing.T) {
	folder := restore(t, stored(t, filepath.Join(releases, "276112c"), ""), func(string) bool { return true })
	for name, text := range map[string]string{
		"untuned.toml": runtest.Beam[:strings.Index(runtest.Beam, "[update]")],
		"more.toml":    "problem = 'untuned.toml'\nset.update.max_iterations = 2",
	} {
		runtest.Check(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666))
	}
	for out, wantPhases := range map[string]bool{"sweep": false, "new": true} {
		fvsa(t, folder, fastest, "sweep", "more.toml", "--out", out, "--plan")
		fvsa(t, folder, fastest, "sweep", "more.toml", "--out", out)
		cases := fvsa(t, folder, fastest, "show", out+"/cases.parquet", "--csv")
		dir := regexp.MustCompile(`cases/\d+/\d+`).FindString(cases)
		history := fvsa(t, folder, fastest, "show", out+"/"+dir+"/history.parquet", "--csv")
		if strings.Contains(history, "phase") != wantPhases {
			t.Errorf("the case of %s has the history\n%s", out, history)
		}
	}
}
