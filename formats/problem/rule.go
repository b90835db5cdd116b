package problem

import (
	"fmt"
	"slices"
	"strings"
)

// Physical quantities stay within these magnitudes, so that no product of
// them in a stiffness or a compliance overflows or vanishes.
const tiny, huge = 1e-30, 1e30

// A span is the range of a number. NaN is in none.
type span struct {
	holds func(float64) bool
	text  string
}

var (
	finite      = span{func(x float64) bool { return -huge <= x && x <= huge }, "a number from -1e30 to 1e30"}
	positive    = span{func(x float64) bool { return tiny <= x && x <= huge }, "positive, from 1e-30 to 1e30"}
	nonNegative = span{func(x float64) bool { return x == 0 || positive.holds(x) }, "0 or " + positive.text}
	share       = span{func(x float64) bool { return 0 < x && x <= 1 }, "a fraction above 0 and at most 1"}
	zeroToOne   = span{func(x float64) bool { return 0 <= x && x <= 1 }, "a fraction from 0 to 1"}
	belowOne    = span{func(x float64) bool { return 0 <= x && x < 1 }, "at least 0 and below 1"}
	softKill    = span{func(x float64) bool { return 1e-15 <= x && x < 1 }, "at least 1e-15 and below 1"}
	poisson     = span{func(x float64) bool { return -1 < x && x <= 0.5 },
		"above -1 and below 0.5 (in plane stress, 0.5 too)"}
)

// A checker keeps the first rule that was broken.
type checker struct{ err error }

func (c *checker) require(ok bool, format string, args ...any) {
	if !ok && c.err == nil {
		c.err = fmt.Errorf(format, args...)
	}
}

func (c *checker) number(key string, x float64, s span) {
	c.require(s.holds(x), "%s is %v; it must be %s", key, x, s.text)
}

func (c *checker) optional(key string, x *float64, s span) {
	if x != nil {
		c.number(key, *x, s)
	}
}

// fraction is number, with a hint for those who wrote a percentage.
func (c *checker) fraction(key string, x float64, s span) {
	c.require(s.holds(x) || !s.holds(x/100), "%s is %v; it must be %s: for %v%% write %.10g", key, x, s.text, x, x/100)
	c.number(key, x, s)
}

func (c *checker) atLeast(key string, n, least int) {
	c.require(n >= least, "%s is %d; it must be at least %d", key, n, least)
}

func (c *checker) vector(key string, v []float64, s span) {
	c.require(v == nil || len(v) == 2 || len(v) == 3, "%s must have two numbers, or three in 3D, not %d", key, len(v))
	for i, x := range v {
		c.number(join(key, i), x, s)
	}
}

// choice folds a word's case and checks that it is one of the choices.
func (c *checker) choice(key string, word *string, choices ...string) {
	c.require(slices.Contains(choices, fold(*word)), "%s is %.40q; it must be one of %s", key, *word,
		strings.Join(choices, ", "))
	*word = fold(*word)
}

func (c *checker) optionalChoice(key string, word *string, choices ...string) {
	if *word != "" {
		c.choice(key, word, choices...)
	}
}

func (c *checker) choices(key string, words []string, choices ...string) {
	for i := range words {
		c.choice(join(key, i), &words[i], choices...)
		c.require(slices.Index(words, words[i]) == i, "%s has %q twice; give it once", key, words[i])
	}
}

func count(conditions ...bool) int {
	n := 0
	for _, holds := range conditions {
		if holds {
			n++
		}
	}
	return n
}
