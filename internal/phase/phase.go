// Package phase names the phases of a search, and lists those of each value of
// update.rule. Their code is in stages/update.
package phase

import "slices"

// The phases, as the history names them.
const (
	BESO     = "beso"      // the paper's rule
	Polish   = "polish"    // its finishing pass
	Start    = "start"     // the plain analysis of the first design
	Density  = "density"   // a density method, which finds the layout
	Cut      = "cut"       // the plain analysis of the 0/1 design made from the densities
	EarlyCut = "early_cut" // the same, brought forward by the iteration limit
	Level    = "level"     // moves of the whole surface, by filtered values
	Finish   = "finish"    // switches along the surface, by exact values
)

// FreeAttempt is the attempt that ignores a draw and a least thickness. Its designs are never returned.
const FreeAttempt = "free"

// Auto is the default rule.
const Auto = "auto"

type search struct {
	rule   string
	phases []string
	finish string // what update.polish adds
}

var searches = []search{
	{Auto, []string{Start, Density, Cut, Level}, Finish},
	{BESO, []string{BESO}, Polish},
	{Density, []string{Start, Density, Cut}, Finish},
	{Level, []string{Start, Level}, Finish},
	{Finish, []string{Start}, Finish},
}

// Rules lists the values of update.rule.
func Rules() (names []string) {
	for _, s := range searches {
		names = append(names, s.rule)
	}
	return names
}

// Of lists the phases of a rule, in order. No rule at all is the paper's.
func Of(rule string, polish bool) []string {
	i := slices.IndexFunc(searches, func(s search) bool { return s.rule == rule })
	if i < 0 {
		return Of(BESO, polish)
	}
	if polish {
		return append(slices.Clip(searches[i].phases), searches[i].finish)
	}
	return searches[i].phases
}

// IsPaper reports whether a rule is the paper's, with the first release's defaults and tables.
func IsPaper(rule string) bool { return Of(rule, false)[0] == BESO }
