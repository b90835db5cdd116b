package text

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"fvsa/internal/fault"
)

// typography undoes what text pasted from a page or a word processor brings in.
var typography = strings.NewReplacer("\u00a0", " ", "“", `"`, "”", `"`, "−", "-")

// DecodeTOML reads a file that a user typed, and reports a syntax error with the
// line that has it. A key that T has no field for gives a *toml.StrictMissingError.
func DecodeTOML[T any](name string, data []byte) (value T, err error) {
	data = Clean(data)
	err = toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(&value)
	if _, unknown := errors.AsType[*toml.StrictMissingError](err); err == nil || unknown {
		return value, err
	}
	if plain := typography.Replace(string(data)); plain != string(data) {
		return DecodeTOML[T](name, []byte(plain))
	}
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		lines := bytes.Split(data, []byte("\n"))
		if row, _ := syntax.Position(); row >= 1 && row <= len(lines) {
			name = fmt.Sprintf("%s:%d", name, row)
			cause += fmt.Sprintf(" in %.80q", bytes.TrimSpace(lines[row-1]))
		}
	}
	return value, fault.Input(`%s: not valid TOML: %s; `+
		`write numbers like 0.5, text like "foci" and paths like 'dir\part.msh'`, name, cause)
}
