package settings

import (
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"fvsa/formats/problem"
)

var fileKey = regexp.MustCompile(`^(mesh|initial)\.file$|\.\d+\.inside$`)

// NamesFile reports whether a key's value is a path. In a run, it leads to a copy under input/.
func NamesFile(key string) bool { return fileKey.MatchString(key) }

// File is a path in a problem.
type File struct {
	Key  string
	Path *string
}

// Files lists the paths that a problem gives, in the order of its sections.
func Files(p *problem.Problem) []File { return filesIn("", reflect.ValueOf(p).Elem()) }

func filesIn(key string, v reflect.Value) (files []File) {
	switch v.Kind() {
	case reflect.String:
		if NamesFile(key) && v.String() != "" {
			return []File{{key, v.Addr().Interface().(*string)}}
		}
	case reflect.Slice:
		for i := range v.Len() {
			files = append(files, filesIn(key+"."+strconv.Itoa(i), v.Index(i))...)
		}
	case reflect.Struct:
		for field, inner := range v.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("toml"), ",") // empty if it is embedded
			files = append(files, filesIn(strings.Trim(key+"."+name, "."), inner)...)
		}
	}
	return files
}
