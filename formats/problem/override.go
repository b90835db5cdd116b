package problem

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"fvsa/internal/fault"
)

// displaces lists, for a key, those that cannot stand in the same table. An
// override removes them, as it could not take effect otherwise.
var displaces = map[string][]string{
	"file":     {"elements", "size", "cut", "void"},
	"elements": {"file", "cell", "ignore"},
	"void":     {"file"},
	"force":    {"pressure", "heat"},
	"pressure": {"force", "heat"},
	"heat":     {"force", "pressure"},
}

// override applies each "key=value" to doc, in order.
func override(doc document, overrides []string) error {
	// A filled-in problem spells out its method's default void factor. That
	// is no choice of the user's, so it must not outlive a change of method.
	settings := section(doc, "sensitivity")
	method, named := settings["method"].(string)
	if factor, ok := number(settings["void_factor"]); ok && named && factor == DefaultVoidFactor(fold(method)) {
		delete(settings, "void_factor")
	}
	for _, assignment := range overrides {
		key, value, ok := strings.Cut(assignment, "=")
		if !ok || !utf8.ValidString(assignment) {
			return fault.Input("--set %q: write key=value, as in update.volume=0.3", assignment)
		}
		steps := strings.Split(strings.TrimSpace(key), ".")
		if _, err := assign(doc, reflect.TypeFor[Problem](), "", steps, strings.TrimSpace(value)); err != nil {
			return fault.Input("--set %s: %w", assignment, err)
		}
	}
	return nil
}

// assign returns node, which is at path and has type t, with the value put in
// the place that steps lead to. An empty value removes what was there.
func assign(node any, t reflect.Type, path string, steps []string, value string) (any, error) {
	switch {
	case len(steps) == 0:
		return literal(t, path, value)
	case t.Kind() == reflect.Pointer:
		return assign(node, t.Elem(), path, steps, value)
	case t.Kind() == reflect.Slice:
		return assignItem(node, t, path, steps, value)
	case t.Kind() == reflect.Struct, t.Kind() == reflect.Map:
		return assignKey(node, t, path, steps, value)
	}
	return nil, fmt.Errorf("%s is a single value, with no keys inside", path)
}

func assignKey(node any, t reflect.Type, path string, steps []string, value string) (any, error) {
	table, ok := node.(document)
	if node == nil {
		table = document{}
	} else if !ok {
		return nil, mistyped(path, node, "a table of keys")
	}
	key, rest := steps[0], steps[1:]
	var inner reflect.Type
	if t.Kind() == reflect.Map {
		key, rest, inner = strings.Join(steps, "."), nil, t.Elem() // a name may hold dots
	} else if f, known := field(t, key); known {
		inner = f.Type
	} else {
		return nil, unknownKey(path, key, t)
	}
	child, err := assign(table[key], inner, join(path, key), rest, value)
	if child == nil {
		delete(table, key)
		return table, err
	}
	table[key] = child
	if t.Kind() == reflect.Struct {
		for _, rival := range displaces[key] {
			delete(table, rival)
		}
		if _, selects := field(t, "box"); selects && slices.Contains(ways, key) {
			maps.DeleteFunc(table, func(rival string, _ any) bool { return rival != key && slices.Contains(ways, rival) })
		}
	}
	return table, err
}

func assignItem(node any, t reflect.Type, path string, steps []string, value string) (any, error) {
	list, isList := node.([]any)
	if !isList && node != nil {
		list = []any{node}
	}
	i, err := strconv.Atoi(steps[0])
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s is a list; say which entry, as in %s.0.%s", path, path, strings.Join(steps, "."))
	case i < 0 || i > len(list):
		return nil, fmt.Errorf("%s has no entry %d; they count from 0, and %s.%d would add one", path, i, path, len(list))
	case i == len(list):
		list = append(list, nil)
	}
	if list[i], err = assign(list[i], t.Elem(), join(path, i), steps[1:], value); list[i] == nil {
		list = slices.Delete(list, i, i+1)
	}
	return list, err
}

// literal reads a value of type t as people type it, and as a shell leaves it:
// TOML, but text needs no quotes and a list of plain values no brackets.
func literal(t reflect.Type, path, value string) (any, error) {
	switch {
	case value == "":
		return nil, nil
	case t.Kind() == reflect.String && !strings.ContainsAny(value[:1], `"'`):
		return value, nil
	case t.Kind() == reflect.Slice && value[0] != '[':
		value = "[" + value + "]"
	}
	var doc document
	if toml.Unmarshal([]byte("value = "+token.ReplaceAllStringFunc(value, strict)), &doc) != nil || len(doc) != 1 {
		return nil, errors.New("cannot read the value; write it like 0.5, true, foci or [60,20]")
	}
	return doc["value"], decode(path, doc["value"], reflect.New(t).Elem())
}

// token matches quoted text, or a bare word with the = that would make it a key.
var token = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'[^']*'|[^\s\[\]{},="']+(?:\s*=)?`)

// strict rewrites a token as TOML wants it.
func strict(word string) string {
	if strings.ContainsAny(word, `"'=`) {
		return word
	}
	if lower := fold(word); lower == "true" || lower == "false" {
		return lower
	}
	if x, err := strconv.ParseFloat(word, 64); err == nil {
		return fold(strconv.FormatFloat(x, 'g', 17, 64)) // .5 and 5. are not TOML
	}
	return "'" + word + "'"
}

func fold(word string) string { return strings.ToLower(strings.TrimSpace(word)) }
