// Package settings holds a problem as text by dotted key: the form in which
// footers record it, and in which two problems are compared.
package settings

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"fvsa/formats/problem"
	"fvsa/formats/table"
)

// Values is a problem by keys such as "load.0.force". A key that is absent has
// its legacy value, if there is one.
type Values map[string]string

// Adjustable keys shape no table, so they may change during a run.
var Adjustable = []string{"update.max_iterations", "update.patience", "update.polish", "output.keep"}

// Of spells out a problem.
func Of(p *problem.Problem) Values {
	var document map[string]any
	if err := toml.Unmarshal(p.TOML(), &document); err != nil {
		panic(err) // the text is our own
	}
	v := Values{}
	v.add("", document)
	maps.DeleteFunc(v, func(key, value string) bool { return value == legacyValue(key) })
	return v
}

func (v Values) add(key string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for name, inner := range value {
			v.add(strings.TrimPrefix(key+"."+name, "."), inner)
		}
		return
	case []any:
		if len(value) > 0 {
			if _, ofTables := value[0].(map[string]any); ofTables {
				for i, inner := range value {
					v.add(key+"."+strconv.Itoa(i), inner)
				}
				return
			}
		}
	}
	text, err := json.Marshal(value)
	if err != nil {
		text = fmt.Append(nil, value) // an infinite corner of a box
	}
	v[key] = string(text)
}

// Fixed is every key that a run cannot change.
func (v Values) Fixed() Values { return v.Outside() }

// Within is the fixed keys that are, or lie in, one of the sections.
func (v Values) Within(sections ...string) Values { return v.where(sections, true) }

// Outside is the other fixed keys.
func (v Values) Outside(sections ...string) Values { return v.where(sections, false) }

func (v Values) where(sections []string, inside bool) Values {
	chosen := maps.Clone(v)
	maps.DeleteFunc(chosen, func(key, _ string) bool {
		return within(key, sections) != inside || slices.Contains(Adjustable, key)
	})
	return chosen
}

func within(key string, sections []string) bool {
	return slices.ContainsFunc(sections, func(section string) bool { return strings.HasPrefix(key+".", section+".") })
}

// lostFile stands for a copy under input/ that is gone. That changes no
// setting: the mesh tables hold all that later stages need.
const lostFile = "lost file"

// ByContent puts the digest of each input file in place of its path.
func (v Values) ByContent(digest func(name string) (digest string, exists bool)) Values {
	v = maps.Clone(v)
	for key := range v {
		var name string
		if NamesFile(key) && json.Unmarshal([]byte(v[key]), &name) == nil {
			v[key] = lostFile
			if digest, exists := digest(name); exists {
				v[key] = "file " + digest
			}
		}
	}
	return v
}

const notePrefix = "set."

// Notes records the values for a table's footer.
func (v Values) Notes() table.Notes {
	notes := table.Notes{}
	for key, value := range v {
		notes[notePrefix+key] = value
	}
	return notes
}

// Recorded reads the values in a table's footer.
func Recorded(notes table.Notes) Values {
	v := Values{}
	for note, value := range notes {
		if key, ok := strings.CutPrefix(note, notePrefix); ok {
			v[key] = value
		}
	}
	return v
}
