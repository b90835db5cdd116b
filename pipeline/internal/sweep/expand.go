package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	keys "fvsa/pipeline/internal/settings"
)

// maxCases keeps a slip in a grid from exhausting memory.
const maxCases = 1_000_000

// setting is one overridden key. Cases share them, so each is spelt only once.
type setting struct {
	key      string
	value    any
	literal  string // the value in TOML
	override string // "key=value" for a run, with any path made absolute
}

// planned is a case with all its settings, in key order.
type planned struct {
	id            int
	name, problem string
	settings      []*setting
}

// expand lists the cases, with the grid's last key changing fastest.
func (s *Spec) expand() ([]planned, error) {
	common, err := s.settings("", s.Set)
	if err != nil {
		return nil, err
	}
	listed := s.Cases
	if len(listed) == 0 {
		listed = []Case{{}}
	}
	points, err := s.gridPoints(maxCases / len(listed))
	if err != nil {
		return nil, err
	}
	cases := make([]planned, 0, len(listed)*len(points))
	for _, c := range listed {
		own, err := s.settings("", c.Set)
		if err != nil {
			return nil, err
		}
		if c.Problem = cmp.Or(c.Problem, s.Problem); c.Problem == "" {
			return nil, errors.New(`names no problem file; begin it with a line such as problem = "mbb.toml"`)
		}
		for _, point := range points {
			settings, err := merge(slices.Concat(own, point), common)
			if err != nil {
				return nil, err
			}
			cases = append(cases, planned{name: c.Name, problem: c.Problem, settings: settings})
		}
	}
	return cases, nil
}

func (s *Spec) gridPoints(limit int) ([][]*setting, error) {
	count := 1
	for key, values := range s.Grid {
		if len(values) == 0 {
			return nil, fmt.Errorf("[grid] %s has no values; give it some, or remove it", key)
		}
		count = min(count*len(values), limit+1)
	}
	if count > limit {
		return nil, fmt.Errorf("has more than %d cases; split it into several sweeps", maxCases)
	}
	points := [][]*setting{nil}
	for _, key := range slices.Backward(slices.Sorted(maps.Keys(s.Grid))) {
		var more [][]*setting
		for _, value := range s.Grid[key] {
			settings, err := s.settings(key, value)
			if err != nil {
				return nil, err
			}
			for _, point := range points {
				more = append(more, slices.Concat(settings, point))
			}
		}
		points = more
	}
	return points, nil
}

// merge sorts a case's own settings, and adds the common ones that it lacks.
func merge(own, common []*setting) ([]*setting, error) {
	given := len(own)
	for _, s := range common {
		if !slices.ContainsFunc(own[:given], func(other *setting) bool { return other.key == s.key }) {
			own = append(own, s)
		}
	}
	slices.SortFunc(own, func(a, b *setting) int { return strings.Compare(a.key, b.key) })
	for i := 1; i < len(own); i++ {
		if own[i].key == own[i-1].key {
			return nil, fmt.Errorf("sets %s twice for one case; keep it in either [grid] or [[case]]", own[i].key)
		}
	}
	return own, nil
}

func (s *Spec) settings(prefix string, tree any) (settings []*setting, err error) {
	for key, value := range leaves(prefix, tree) {
		// A key of the problem file has a section, which keeps it apart from the columns of results.
		_, isList := value.([]any)
		if !isList && !strings.Contains(key, ".") || strings.Contains(key, "=") || slices.Contains(fixedColumns, key) {
			return nil, fmt.Errorf("cannot set %q to %v; use a dotted key of the problem file, such as update.volume",
				key, value)
		}
		effective := value
		if path, isText := value.(string); isText && path != "" && keys.NamesFile(key) {
			if effective, err = s.resolve(path); err != nil {
				return nil, err
			}
		}
		settings = append(settings, &setting{key, value, literal(value), key + "=" + literal(effective)})
	}
	return settings, nil
}

// leaves yields what is not a map in nested maps, by dotted key.
func leaves(prefix string, tree any) iter.Seq2[string, any] {
	return func(yield func(string, any) bool) {
		table, isTable := tree.(map[string]any)
		if settings, ok := tree.(Settings); ok {
			table, isTable = settings, true
		}
		if !isTable {
			yield(prefix, tree)
			return
		}
		for _, name := range slices.Sorted(maps.Keys(table)) {
			for key, value := range leaves(strings.TrimPrefix(prefix+"."+name, "."), table[name]) {
				if !yield(key, value) {
					return
				}
			}
		}
	}
}

// literal spells a value as TOML, on one line.
func literal(value any) string {
	var line strings.Builder
	if err := toml.NewEncoder(&line).SetTablesInline(true).Encode(map[string]any{"x": value}); err != nil {
		panic(err) // whatever a sweep file holds has a TOML form
	}
	return strings.TrimSpace(strings.TrimPrefix(line.String(), "x ="))
}

// overrides spells the settings as the inside of an inline table.
func (p *planned) overrides() string {
	parts := make([]string, len(p.settings))
	for i, s := range p.settings {
		parts[i] = s.key + "=" + s.literal
	}
	return strings.Join(parts, ", ")
}
