package problem

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
)

// decode stores a TOML value in into. Unlike the library's decoder it names
// the key in every error, and takes 1 for 1.0, 1e3 for 1000 and "x" for ["x"].
func decode(path string, value any, into reflect.Value) error {
	switch into.Kind() {
	case reflect.Pointer:
		into.Set(reflect.New(into.Type().Elem()))
		return decode(path, value, into.Elem())
	case reflect.Struct, reflect.Map:
		return decodeTable(path, value, into)
	case reflect.Slice:
		return decodeList(path, value, into)
	case reflect.Float64:
		x, ok := number(value)
		if !ok {
			return mistyped(path, value, "a number")
		}
		into.SetFloat(x)
	case reflect.Int:
		x, ok := number(value)
		if !ok || x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 {
			return mistyped(path, value, "a whole number, at most 2147483647")
		}
		into.SetInt(int64(x))
	case reflect.Bool:
		flag, ok := value.(bool)
		if !ok {
			return mistyped(path, value, "true or false")
		}
		into.SetBool(flag)
	case reflect.String:
		switch value.(type) {
		case string, int64: // groups and load cases are often numbered
			into.SetString(fmt.Sprint(value))
		default:
			return mistyped(path, value, "text in quotes")
		}
	}
	return nil
}

func decodeTable(path string, value any, into reflect.Value) error {
	table, ok := value.(document)
	if !ok {
		return mistyped(path, value, "a table of keys, like [section] or { key = value }")
	}
	for _, key := range slices.Sorted(maps.Keys(table)) {
		var target reflect.Value
		if into.Kind() == reflect.Map {
			target = reflect.New(into.Type().Elem()).Elem()
		} else if f, known := field(into.Type(), key); known {
			target = into.FieldByIndex(f.Index)
		} else {
			return unknownKey(path, key, into.Type())
		}
		if err := decode(join(path, key), table[key], target); err != nil {
			return err
		}
		if into.Kind() == reflect.Map {
			if into.IsNil() {
				into.Set(reflect.MakeMap(into.Type()))
			}
			into.SetMapIndex(reflect.ValueOf(key), target)
		}
	}
	return nil
}

func decodeList(path string, value any, into reflect.Value) error {
	items, isList := value.([]any)
	if !isList {
		if kind := into.Type().Elem().Kind(); kind != reflect.String && kind != reflect.Struct &&
			!strings.HasSuffix(path, ".moment") { // it has one component in 2D
			return mistyped(path, value, "a list in square brackets")
		}
		items = []any{value}
	}
	if len(items) == 0 {
		return nil
	}
	into.Set(reflect.MakeSlice(into.Type(), len(items), len(items)))
	for i, item := range items {
		if err := decode(join(path, i), item, into.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func number(value any) (float64, bool) {
	if whole, ok := value.(int64); ok {
		return float64(whole), true
	}
	x, ok := value.(float64)
	return x, ok
}

func mistyped(path string, value any, want string) error {
	found := fmt.Sprint(value)
	switch value.(type) {
	case string:
		found = fmt.Sprintf("the text %.40q", value)
	case document:
		found = "a table"
	case []any:
		found = "a list"
	}
	return fmt.Errorf("%s is %s; it must be %s", path, found, want)
}
