package engine

import (
	"os"
	"strconv"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/settings"
)

// A table's footer records what it was made from: "set.KEY" for each setting
// that shaped it, and "from.INPUT" for the digest of each input. That is how a
// resume tells a table that still holds from one that is out of date.
const (
	inputPrefix = "from."
	meshNote    = inputPrefix + "mesh"
	// foreignPrefix marks a matrix from another program, as its own file may not be kept.
	foreignPrefix = "foreign."
	// iterationNote gives away a design that a user copied from another iteration.
	iterationNote = "iteration"
)

// storedSettings is a directory's problem, with its input files by content.
func storedSettings(dir *rundir.Dir) settings.Values {
	return settings.Of(dir.Problem).ByContent(func(name string) (string, bool) {
		data, err := os.ReadFile(dir.Join(name))
		return digest(feedBytes, data), err == nil
	})
}

// meshSettings is the keys that no later stage answers for.
func meshSettings(all settings.Values) settings.Values { return all.Outside(Update.settings...) }

// provenance makes the notes for what a stage computed from the given inputs.
func (e *engine) provenance(stage *Stage, in map[*Input]*entry) func() table.Notes {
	digests := map[string]func() string{meshNote: e.meshDigest}
	for input, entry := range in {
		if entry != nil && !input.unrecorded {
			digests[inputPrefix+input.Name] = entry.digest
			if entry.foreign && input.table.IsMatrix() {
				digests[foreignPrefix+input.Name] = func() string { return "true" }
			}
		}
	}
	return func() table.Notes {
		notes := e.settings.Within(stage.settings...).Notes()
		for note, digest := range digests {
			notes[note] = digest()
		}
		return notes
	}
}

// notesOf completes the notes of a table's footer.
func notesOf(f rundir.File, provenance table.Notes) table.Notes {
	if f.Table == rundir.Topology {
		provenance[iterationNote] = strconv.Itoa(f.Iteration)
	}
	return provenance
}

// isForeign reports whether a user, not fvsa, put the file in f's place.
func isForeign(file *table.File, f rundir.File) bool {
	return !file.Sealed || f.Table == rundir.Topology && file.Notes[iterationNote] != strconv.Itoa(f.Iteration)
}

// changedInput names an input that is not the one a table was made from, or
// is empty. It judges by the tables in memory and passes over the others.
func (e *engine) changedInput(stage *Stage, n int, notes table.Notes) string {
	if notes[meshNote] != e.meshDigest() {
		return "mesh"
	}
	for _, input := range stage.Inputs {
		recorded := notes[inputPrefix+input.Name]
		f := input.table.At(input.at(e, n))
		held := e.tables[f]
		switch {
		case input.unrecorded:
		case f.Iteration == none:
			if recorded != "" && e.tables[rundir.Step.At(n-1)] != nil {
				return input.Name
			}
		case held == nil:
		// Our matrices follow from the design, and may differ in their last
		// bits when another machine has computed them again.
		case f.Table.IsMatrix() && !held.foreign:
		case recorded != held.digest():
			return input.Name
		}
	}
	return ""
}
