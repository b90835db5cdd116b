package show

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"fvsa/internal/frame"
)

func csvOf(t *testing.T, name string, values any) string {
	var data bytes.Buffer
	column := frame.Column{Name: name, Values: values}
	if err := frame.Write(&data, frame.Parquet, frame.Frame{Columns: []frame.Column{column}}); err != nil {
		t.Fatal(err)
	}
	table, err := Open("file", data.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := table.CSV(&text, table.Rows()); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestOnlyFormulasAreNeutralised(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+A1": "'+A1", "-1+A1": "'-1+A1", "@SUM(A1)": "'@SUM(A1)", "-inf": "'-inf",
		" =1": "' =1", "\t=1": "\"'\t=1\"", "\n=1": "\"'\n=1\"", "a;=1": `"a;=1"`, `="a"`: `"'=""a"""`,
		"-1": "-1", "+2.5e-3": "+2.5e-3", "a=b": "a=b", "it's": "it's", "a,b": `"a,b"`, "": `""`,
	} {
		if got := csvOf(t, text, []string{text}); got != want+"\n"+want+"\n" {
			t.Errorf("%q as a name and a cell: got %q, want %q", text, got, want)
		}
	}
	if got := csvOf(t, "x", []float64{-1e-30, math.Inf(-1)}); got != "x\n-1e-30\n-Inf\n" {
		t.Errorf("numbers became %q", got)
	}
}
