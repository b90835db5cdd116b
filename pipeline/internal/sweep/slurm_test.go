//go:build unix

package sweep

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
)

// These tests cover what a real cluster cannot be made to do: see checks/test_sweep.py for the rest.

// mockSlurm leaves nothing on PATH but Slurm's commands, as shell scripts. Each knows
// its turn as $n. The result gives a line for each call so far of one of them.
func mockSlurm(t *testing.T, scripts map[string]string) (calls func(program string) []string) {
	folder := t.TempDir()
	for _, variable := range []string{"SBATCH_CLUSTERS", "SLURM_CLUSTERS", "SBATCH_WAIT"} {
		t.Setenv(variable, "")
	}
	t.Setenv("PATH", folder)
	for program, usual := range map[string]string{
		"scontrol": "echo MaxArraySize = 10", "sbatch": "echo 7", "squeue": "", "scancel": "",
	} {
		script := `#!/bin/sh
			echo "$SBATCH_CLUSTERS$SBATCH_WAIT@$SLURM_CLUSTERS $*" >> "$0.log"
			n=0; while read -r _; do n=$((n + 1)); done < "$0.log"
			fail() { echo "$1" >&2; exit 1; }
			` + scripts[program] + "\n" + usual
		runtest.Check(t, os.WriteFile(filepath.Join(folder, program), []byte(script), 0o777))
	}
	return func(program string) []string {
		log, _ := os.ReadFile(filepath.Join(folder, program+".log")) // absent if it was never called
		return strings.FieldsFunc(string(log), func(r rune) bool { return r == '\n' })
	}
}

// submitOne takes one case through the mock, on a fake clock. Meanwhile, if given, gets the case's directory.
func submitOne(t *testing.T, meanwhile func(dir string)) (notes string, took time.Duration, err error) {
	out := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		start, dir := time.Now(), caseDir(out, 0)
		if meanwhile != nil {
			go meanwhile(dir)
		}
		executor := Slurm{Note: func(note string) { notes += note + "\n" }}
		err = executor.execute(t.Context(), out, []job{{Dir: dir}}, func(int) {})
		took = time.Since(start)
	})
	return notes, took, err
}

func TestPassingErrorsAreRiddenOutAndOthersAreNot(t *testing.T) {
	const busy = `fail "Socket timed out on send/recv operation"`
	for name, c := range map[string]struct {
		scripts     map[string]string
		submissions int
		want        string // in the error
	}{
		"scontrol is busy": {map[string]string{"scontrol": "[ $n -gt 2 ] || " + busy}, 1, ""},
		"sbatch is busy":   {map[string]string{"sbatch": "[ $n -gt 2 ] || " + busy}, 3, ""},
		"sbatch was heard": {map[string]string{"sbatch": busy, "squeue": "[ $n != 3 ] || echo '7|0|RUNNING|None'"}, 1, ""},
		"squeue is odd":    {map[string]string{"squeue": "[ $n != 3 ] || fail odd"}, 1, ""},
		"it stays busy":    {map[string]string{"sbatch": busy}, 10, "timed out"},
		"a wrong option":   {map[string]string{"sbatch": "fail 'invalid partition'"}, 1, "invalid partition"},
	} {
		calls := mockSlurm(t, c.scripts)
		_, _, err := submitOne(t, nil)
		if got := len(calls("sbatch")); got != c.submissions || (err == nil) != (c.want == "") ||
			err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %d calls of sbatch, and %v", name, got, err)
		}
	}
}

func TestEveryCommandGoesToTheClusterThatSbatchWouldUse(t *testing.T) {
	calls := mockSlurm(t, map[string]string{"squeue": "echo CLUSTER: far"})
	t.Setenv("SBATCH_CLUSTERS", "far")
	t.Setenv("SBATCH_WAIT", "1")
	_, _, err := submitOne(t, nil)
	runtest.Check(t, err)
	c, err := newCluster(t.TempDir(), t.Logf)
	runtest.Check(t, err)
	runtest.Check(t, c.cancel())
	user := "--user=" + strconv.Itoa(os.Getuid()) + " "
	for program, start := range map[string]string{"scontrol": "", "sbatch": "", "squeue": user, "scancel": user} {
		if got := calls(program)[0]; !strings.HasPrefix(got, "@far "+start) {
			t.Errorf("%s got %q", program, got)
		}
	}
	t.Setenv("SBATCH_CLUSTERS", "far,near")
	if _, _, err := submitOne(t, nil); !fault.IsInput(err) || len(calls("sbatch")) != 1 {
		t.Errorf("two clusters gave %v", err)
	}
}

func TestAPendingJobsReasonIsShownOnce(t *testing.T) {
	mockSlurm(t, map[string]string{"squeue": `case $n in
		3) echo '7|0|PENDING|None';; 4|5) echo '7|0|PENDING|ReqNodeNotAvail, Reserved';;
		6) echo '7|0|RUNNING|None'; echo '7|1|PENDING|Resources';; esac`})
	notes, _, err := submitOne(t, nil)
	if err != nil || strings.Count(notes, "pending") != 1 || !strings.Contains(notes, "is ReqNodeNotAvail, Reserved") {
		t.Errorf("got %q, %v", notes, err)
	}
}

func TestALateResultIsAwaitedOnlyFromATaskThatCompleted(t *testing.T) {
	const completed, lag = `case "$*" in *=COMPLETED) echo '7|0|COMPLETED|None';; esac`, 40 * time.Second
	appear := func(dir string) {
		time.Sleep(lag - time.Millisecond)
		if err := rundir.WriteBytes(filepath.Join(dir, rundir.ResultFile), []byte(`{"iterations": 1}`)); err != nil {
			t.Error(err)
		}
	}
	for name, c := range map[string]struct {
		squeue    string
		meanwhile func(string)
		want      time.Duration
	}{"late": {completed, appear, lag}, "never": {completed, nil, fileSystemLag}, "cancelled": {"", nil, 0}} {
		mockSlurm(t, map[string]string{"squeue": c.squeue})
		if _, waited, err := submitOne(t, c.meanwhile); err != nil || waited != c.want {
			t.Errorf("%s: waited %v, and got %v", name, waited, err)
		}
	}
}
