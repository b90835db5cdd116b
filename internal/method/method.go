// Package method lists the sensitivity methods, with what the problem file and
// the studies need to know of each. Their code is in stages/sensitivity.
package method

// Method is a value of sensitivity.method.
type Method struct {
	Name        string
	VoidFactor  float64 // the default of sensitivity.void_factor
	Inverse     bool    // it reads the selective inverse
	WholeMatrix bool    // it works on K itself, so the voids cannot be left out
	Counted     bool    // a study names it with its order or steps, as in hoci-5
	Family      Family
}

// Family says how a method extends to a set of elements that switch together.
// A method with none gives the values of single elements only.
type Family int

// The families.
const (
	Exact Family = iota + 1
	Series
	ConjugateGradients
)

var all = []Method{
	{Name: "woodbury", VoidFactor: 1, Inverse: true, Family: Exact},
	{Name: "foci", VoidFactor: 1e-6, Family: Series},
	{Name: "hoci", Inverse: true, Counted: true, Family: Series},
	{Name: "cgm", WholeMatrix: true, Counted: true, Family: ConjugateGradients},
	{Name: "naive", VoidFactor: 1, WholeMatrix: true, Family: Exact},
}

// Names lists the methods in the order in which messages offer them.
func Names() (names []string) {
	for _, m := range all {
		names = append(names, m.Name)
	}
	return names
}

// Named finds a method. One that is unknown reads no inverse and keeps the
// values of voids.
func Named(name string) Method {
	for _, m := range all {
		if m.Name == name {
			return m
		}
	}
	return Method{Name: name, VoidFactor: 1}
}
