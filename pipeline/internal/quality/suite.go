package quality

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

// readSuite reads the problems that a folder's best.csv lists.
func readSuite(folder string) (trials []*trial, err error) {
	path := filepath.Join(folder, "best.csv")
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w; run this from the top of the repository", err)
	}
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil || len(rows) < 2 || len(rows[0]) != 2 {
		return nil, fmt.Errorf("%s must have the columns problem and best, and a row for each problem", path)
	}
	for _, row := range rows[1:] {
		best, err := strconv.ParseFloat(row[1], 64)
		if err != nil || !(best > 0) {
			return nil, fmt.Errorf("%s: the best value of %s is %q; it must be positive", path, row[0], row[1])
		}
		text, err := os.ReadFile(filepath.Join(folder, row[0]+".toml"))
		if err != nil {
			return nil, err
		}
		trials = append(trials, &trial{name: row[0], problem: string(text), best: best, rules: allRules})
	}
	return trials, nil
}
