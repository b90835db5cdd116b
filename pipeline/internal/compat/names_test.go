package compat_test

import (
	"fmt"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fvsa/formats/problem"
	"fvsa/internal/frame"
	"fvsa/pipeline"
	"fvsa/pipeline/internal/runtest"
	"fvsa/pipeline/internal/sweep"
)

func TestReleasedNamesAreStillThere(t *testing.T) {
	eachRelease(t, func(t *testing.T, release string) {
		now := names(t, release)
		for line := range strings.Lines(read(t, release, "names.txt")) {
			if name := strings.TrimSpace(line); !slices.Contains(now, name) {
				t.Errorf("no longer there: %s", name)
			}
		}
	})
}

// names lists what today's code offers. The other keys of a sweep file are in
// the release's sweep.toml, which would be refused if one of them had gone.
func names(t *testing.T, release string) []string {
	all := slices.Concat(
		commands(t),
		keys("problem key ", "toml", reflect.TypeFor[problem.Problem]()),
		keys("sweep key slurm.", "toml", reflect.TypeFor[sweep.Slurm]()),
		keys("result key ", "json", reflect.TypeFor[pipeline.Result]()),
		columns(t, release),
	)
	slices.Sort(all)
	return slices.Compact(all)
}

var (
	commandLine = regexp.MustCompile(`(?m)^     ([a-z-]+)  `)
	flagLine    = regexp.MustCompile(`(?m)^   (-.*?)  `)
	flagForm    = regexp.MustCompile(`(--?[a-z-]+)( [A-Z])?`)
)

// commands reads the help. It tells a flag that takes a value from one that does not.
func commands(t *testing.T) (found []string) {
	all := []string{sweep.TaskCommand} // hidden, but queued jobs call it
	for _, match := range commandLine.FindAllStringSubmatch(fvsa(t, ".", fastest, "help"), -1) {
		all = append(all, match[1])
	}
	for _, command := range all {
		found = append(found, "command "+command)
		for _, line := range flagLine.FindAllStringSubmatch(fvsa(t, ".", fastest, "help", command), -1) {
			for _, form := range flagForm.FindAllStringSubmatch(line[1], -1) {
				name := "command " + command + " " + form[1]
				if form[2] != "" {
					name += " VALUE"
				}
				found = append(found, name)
			}
		}
	}
	return found
}

// keys lists the dotted keys of a struct that is a file's schema, with their types.
func keys(prefix, tag string, of reflect.Type) (found []string) {
	for field := range of.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get(tag), ",")
		if !field.IsExported() || name == "-" {
			continue
		}
		shape, inner := unwrap(field.Type)
		if field.Anonymous {
			found = append(found, keys(prefix, tag, inner)...)
			continue
		}
		found = append(found, fmt.Sprint(prefix, name, " ", shape, inner.Kind()))
		if inner.Kind() == reflect.Struct {
			found = append(found, keys(prefix+name+".", tag, inner)...)
		}
	}
	return found
}

// unwrap spells the lists and maps round a type.
func unwrap(t reflect.Type) (shape string, inner reflect.Type) {
	for ; ; t = t.Elem() {
		switch t.Kind() {
		case reflect.Slice, reflect.Array:
			shape += "[]"
		case reflect.Map:
			shape += "map of "
		case reflect.Pointer:
		default:
			return shape, t
		}
	}
}

var number = regexp.MustCompile(`/[0-9]+`)

// columns makes today's code write every table from a release's inputs. It
// resumes runs and starts none, as a new run's defaults may differ.
func columns(t *testing.T, release string) (found []string) {
	folder := restore(t, stored(t, release, ""), func(name string) bool {
		return !isTable(name) && path.Base(name) != "result.json" || name == "sweep/plan.parquet"
	})
	for _, run := range runsIn(t, release) {
		fvsa(t, folder, fastest, "resume", "runs/"+run)
	}
	fvsa(t, folder, fastest, "sweep", "sweep.toml", "--out", "sweep")
	fvsa(t, folder, fastest, "compare", "runs/grid", "--out", "compare")
	fvsa(t, folder, fastest, "whatif", "runs/grid", "--switch", "5,9", "--minimum", "2", "--out", "whatif")
	for name, data := range files(t, folder) {
		if !isTable(name) || strings.HasPrefix(name, "sweep/cases/") {
			continue
		}
		file, err := frame.Open(name, []byte(data))
		runtest.Check(t, err)
		for _, field := range file.Fields {
			found = append(found, fmt.Sprint("column ", number.ReplaceAllString(name, "/N"), " ", field.Name, " ", field.Type))
		}
	}
	return found
}
