package problem

import (
	"slices"
	"strings"
)

// Selector picks nodes or elements in one of several ways.
type Selector struct {
	Box   [][]float64 `toml:"box,omitempty"` // two opposite corners, inclusive
	At    []float64   `toml:"at,omitempty"`  // one node
	Group string      `toml:"group,omitempty"`

	Sphere   *Sphere   `toml:"sphere,omitempty,inline"`
	Cylinder *Cylinder `toml:"cylinder,omitempty,inline"`
	Inside   string    `toml:"inside,omitempty"` // an STL or STEP file
	Within   float64   `toml:"within,omitempty"` // also takes what is at most this far away
}

// Sphere is a ball, or in 2D a disc.
type Sphere struct {
	At     []float64 `toml:"at"`
	Radius float64   `toml:"radius"`
}

// Cylinder has flat ends, whose centres are From and To. In 2D it is a strip.
type Cylinder struct {
	From   []float64 `toml:"from"`
	To     []float64 `toml:"to"`
	Radius float64   `toml:"radius"`
}

// ways are the keys of which a selector has one.
var ways = []string{"box", "at", "sphere", "cylinder", "inside", "group"}

func (s Selector) countWays() int {
	return count(s.Box != nil, s.At != nil, s.Sphere != nil, s.Cylinder != nil, s.Inside != "", s.Group != "")
}

// Empty reports whether nothing is given.
func (s Selector) Empty() bool { return s.countWays() == 0 && s.Within == 0 }

// nodes checks a selector of nodes.
func (c *checker) nodes(key string, s Selector) {
	c.require(s.countWays() == 1, "%s needs exactly one of %s", key, strings.Join(ways, ", "))
	c.number(key+".within", s.Within, nonNegative)
	c.vector(key+".at", s.At, finite)
	c.require(s.Box == nil || len(s.Box) == 2 && s.Box[0] != nil && len(s.Box[0]) == len(s.Box[1]),
		"%s.box must be two opposite corners, like [[0, 0], [4, 1]]", key)
	for i, corner := range s.Box {
		c.vector(join(key+".box", i), corner, finite)
	}
	if ball := s.Sphere; ball != nil {
		c.require(ball.At != nil, "%s.sphere needs a centre and a radius, like { at = [0, 0, 0], radius = 5 }", key)
		c.vector(key+".sphere.at", ball.At, finite)
		c.number(key+".sphere.radius", ball.Radius, positive)
	}
	if rod := s.Cylinder; rod != nil {
		c.require(rod.From != nil && len(rod.From) == len(rod.To) && !slices.Equal(rod.From, rod.To),
			"%s.cylinder needs two different ends and a radius, like { from = [0, 0, 0], to = [0, 0, 8], radius = 5 }", key)
		c.vector(key+".cylinder.from", rod.From, finite)
		c.vector(key+".cylinder.to", rod.To, finite)
		c.number(key+".cylinder.radius", rod.Radius, positive)
	}
}

// elements checks a selector of elements.
func (c *checker) elements(key string, s Selector) {
	c.require(s.At == nil || s.Within != 0,
		"%s selects elements, but at is one node; add within = LENGTH, or give a box", key)
	c.nodes(key, s)
}
