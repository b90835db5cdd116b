// Package solver lists the values of solver.method, and says how each of them
// solves each kind of design. Their code is in stages/internal/fem.
package solver

// The methods.
const (
	Auto      = "auto"      // the mesh stage picks one of the others
	Direct    = "direct"    // the whole matrix is factorised in every iteration
	Active    = "active"    // the same, but a sound 0/1 design leaves out its voids
	Mixed     = "mixed"     // as Active, with multigrid for densities
	Lean      = "lean"      // as Mixed, with multigrid wherever most of the mesh counts
	Multigrid = "multigrid" // nothing is factorised
)

// Methods lists them in the order in which messages offer them.
func Methods() []string { return []string{Auto, Direct, Active, Mixed, Lean, Multigrid} }

// A Path is how one design is solved. The history records it.
type Path string

// The paths.
const (
	WholeDirect     Path = ""
	ActiveDirect    Path = "active"
	WholeMultigrid  Path = "multigrid"
	ActiveMultigrid Path = "active_multigrid"
)

// Condensed reports whether the path leaves out the nodes that touch no solid.
func (p Path) Condensed() bool { return p == ActiveDirect || p == ActiveMultigrid }

// Iterative reports whether the path has no factor, and so no selective inverse.
func (p Path) Iterative() bool { return p == WholeMultigrid || p == ActiveMultigrid }

// Design is the kind of a design, as far as a solver cares.
type Design int

// The kinds.
const (
	Densities Design = iota
	Whole            // a 0/1 design whose voids count
	Bulky            // one whose voids do not, but that is still far above the target volume
	Sparse           // one whose voids do not
)

var paths = map[string][4]Path{
	Active:    {WholeDirect, WholeDirect, ActiveDirect, ActiveDirect},
	Mixed:     {WholeMultigrid, WholeDirect, ActiveDirect, ActiveDirect},
	Lean:      {WholeMultigrid, WholeMultigrid, ActiveMultigrid, ActiveDirect},
	Multigrid: {WholeMultigrid, WholeMultigrid, ActiveMultigrid, ActiveMultigrid},
}

// PathOf is how a method solves a kind of design. Any other name stands for Direct.
func PathOf(method string, d Design) Path { return paths[method][d] }

// IsDirect reports whether a method takes WholeDirect throughout.
func IsDirect(method string) bool { return paths[method] == [4]Path{} }

// IsForLargeMeshes reports whether a method never factorises the whole mesh. An iteration
// then takes seconds, so the search leaves out those that gain least.
func IsForLargeMeshes(method string) bool { return PathOf(method, Whole).Iterative() }

// MostSoftKill is the largest ε at which leaving out the voids keeps the sensitivities exact.
const MostSoftKill = 2e-9
