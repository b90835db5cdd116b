package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"fvsa/internal/fault"
)

// try runs a line against one command that has a flag of every sort.
func try(ctx context.Context, line string, action cli.ActionFunc) (status int, stdout, stderr string) {
	command := &cli.Command{Name: "try", ArgsUsage: "DIR [NAME]", Action: action, Flags: []cli.Flag{
		&cli.StringFlag{Name: "out", Usage: "write `FILE`", Required: true},
		&cli.IntFlag{Name: "iter"},
		&cli.BoolFlag{Name: "csv"},
		setFlag(),
	}}
	var out, errs strings.Builder
	status = execute(ctx, []*cli.Command{command}, strings.Fields("try "+line), &out, &errs)
	return status, out.String(), errs.String()
}

func echo(c *cli.Context) error {
	_, err := fmt.Fprint(c.App.Writer, c.Args().Slice(), " ", c.String("out"), " ", c.Int("iter"), c.Bool("csv"),
		len(c.StringSlice("set")), c.StringSlice("set"))
	return err
}

func TestArgumentsReachTheAction(t *testing.T) {
	for line, want := range map[string]string{
		"--out o d":                              "[d] o 0 false 0 []",
		"d --out o --csv n --iter=-3":            "[d n] o -3 true 0 []",
		"d --out o --set a=[60,20] --set=b=1":    "[d] o 0 false 2 [a=[60,20] b=1]",
		"d --out o --iter 0010":                  "[d] o 10 false 0 []",
		"help --out o --iter 0000":               "[help] o 0 false 0 []",
		"--out o -- --csv":                       "[--csv] o 0 false 0 []",
		"d --out - --csv=false --iter -1 second": "[d second] - -1 false 0 []",
	} {
		if status, got, stderr := try(t.Context(), line, echo); status != 0 || got != want {
			t.Errorf("%s: status %d, got %q, want %q\n%s", line, status, got, want, stderr)
		}
	}
}

func TestMistakesGoToStderrAndRunNothing(t *testing.T) {
	for line, want := range map[string]string{
		"--out o":                              "DIR is missing",
		"d":                                    "--out is missing",
		"d --out":                              "--out needs a value",
		"d --out --csv":                        "--out needs a value",
		"a b c --out o":                        `unexpected argument "c"`,
		"d --out o --itre 3":                   "did you mean --iter?",
		"d --out o --iter three":               `invalid value "three"`,
		"d --out o --generate-bash-completion": "unknown flag",
		"d n --out o -- --generate-bash-completion": "unexpected argument",
	} {
		status, stdout, stderr := try(t.Context(), line, echo)
		if status != 2 || stdout != "" || !strings.Contains(stderr, want) ||
			!strings.Contains(stderr, "fvsa try DIR [NAME] --out FILE") {
			t.Errorf("%s: status %d, stdout %q, stderr %q, want %q", line, status, stdout, stderr, want)
		}
	}
}

func TestExitStatus(t *testing.T) {
	t.Setenv("FVSA_DEBUG", "")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, test := range []struct {
		action  cli.ActionFunc
		status  int
		message string
	}{
		{func(*cli.Context) error { return fmt.Errorf("a: %w", fault.Input("bad")) }, 2, "fvsa: a: bad"},
		{func(*cli.Context) error { return errors.New("disk") }, 1, "fvsa: disk"},
		{func(*cli.Context) error { return cli.Exit("early", 7) }, 1, "fvsa: early"},
		{func(*cli.Context) error { panic("boom") }, 1, "fvsa: internal error: boom"},
		{func(c *cli.Context) error { return c.Err() }, 1, "fvsa: interrupted"},
	} {
		status, _, stderr := try(cancelled, "d --out o", test.action)
		if status != test.status || !strings.HasPrefix(stderr, test.message) || strings.Contains(stderr, "goroutine") {
			t.Errorf("status %d, stderr %q; want %d, %q", status, stderr, test.status, test.message)
		}
	}
}

func TestThreadsSetsTheProcessorCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	try(t.Context(), "d --out o --threads 3", echo)
	if got := runtime.GOMAXPROCS(0); got != 3 {
		t.Errorf("GOMAXPROCS = %d, want 3", got)
	}
}
