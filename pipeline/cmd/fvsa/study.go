package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/chart"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/study"
)

// studyFlags are a study's own flags among those that compare and whatif share.
func studyFlags(methods string, own ...cli.Flag) []cli.Flag {
	flags := append([]cli.Flag{iterFlag("the best")}, own...)
	return append(flags,
		&cli.StringSliceFlag{
			Name:        "method",
			Value:       cli.NewStringSlice(methods),
			DefaultText: methods,
			Usage:       "the `METHODS` to judge, separated by commas",
		},
		&cli.StringFlag{Name: "out", Usage: "save the tables as Parquet, and the plots, in `DIR`"},
		&cli.BoolFlag{Name: "svg", Usage: "save the plots as SVG, not PNG"},
	)
}

// commaList reads a flag that may be repeated and may hold several items.
func commaList(c *cli.Context, name string) (items []string) {
	for _, value := range c.StringSlice(name) {
		items = append(items, strings.Split(value, ",")...)
	}
	return items
}

// runStudy asks a question about the chosen iteration, and presents the answer.
func runStudy(c *cli.Context, ask func(*study.Subject, []study.Method) (*study.Findings, error)) error {
	methods, err := study.ParseMethods(commaList(c, "method")...)
	if err != nil {
		return err
	}
	if c.Bool("svg") && c.String("out") == "" {
		return usageError(c.Command, "--svg needs --out, the directory for the plots")
	}
	if out := c.String("out"); out != "" {
		if err := study.CheckFolder(out); err != nil {
			return err
		}
	}
	subject, err := openSubject(c)
	if err != nil {
		return err
	}
	if subject.Note != "" {
		fmt.Fprintln(c.App.ErrWriter, "note:", subject.Note)
	}
	subject.Warn = func(message string) { fmt.Fprintln(c.App.ErrWriter, "warning:", message) }
	var findings *study.Findings
	if err := abandonable(c, func() (err error) { findings, err = ask(subject, methods); return err }); err != nil {
		return err
	}
	fmt.Fprintf(c.App.Writer, "Iteration %d, compliance %.7g\n", subject.Topology.Iteration, subject.Compliance())
	if err := findings.Print(c.App.Writer); err != nil || c.String("out") == "" {
		return err
	}
	return saveFindings(c, findings)
}

// abandonable waits for work that writes nothing, or returns at once on Ctrl-C.
func abandonable(c *cli.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- fault.Catch(work) }()
	select {
	case <-c.Done():
		return c.Err()
	case err := <-done:
		return err
	}
}

func openSubject(c *cli.Context) (*study.Subject, error) {
	dir, err := rundir.Open(c.Args().First())
	if err != nil {
		return nil, err
	}
	iteration := c.Int("iter")
	if !c.IsSet("iter") {
		history, err := dir.History()
		if err != nil {
			return nil, err
		}
		if len(history) > 0 { // or else there is only the starting design
			iteration = rundir.Design(history)
		}
	}
	return study.Open(dir, iteration)
}

func saveFindings(c *cli.Context, findings *study.Findings) error {
	format := chart.PNG
	if c.Bool("svg") {
		format = chart.SVG
	}
	paths, err := findings.Save(c.String("out"), format)
	if err == nil {
		fmt.Fprintln(c.App.ErrWriter, "wrote", strings.Join(paths, ", "))
	}
	return err
}
