package settings

import (
	"reflect"
	"strings"

	"fvsa/formats/problem"
)

// Keys lists those that take a value. In a list of tables, it names the first entry's.
func Keys() []string { return keysOf("", reflect.TypeFor[problem.Problem]()) }

func keysOf(key string, t reflect.Type) (keys []string) {
	switch {
	case t.Kind() == reflect.Pointer:
		return keysOf(key, t.Elem())
	case t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Struct:
		return keysOf(key+".0", t.Elem())
	case t.Kind() != reflect.Struct:
		return []string{key}
	}
	for _, field := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(field.Tag.Get("toml"), ","); name != "" && name != "-" {
			keys = append(keys, keysOf(strings.TrimPrefix(key+"."+name, "."), field.Type)...)
		}
	}
	return keys
}
