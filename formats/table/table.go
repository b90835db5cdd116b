// Package table defines the tables that stages exchange, and their Parquet and
// Arrow files.
//
// In memory a row's id is its index. A table is never changed once a stage has
// returned it, so it can be written to disk while later stages read it.
package table

// Topology is a design: which elements are solid.
type Topology struct {
	Iteration int
	Solid     []bool

	// Density, from 0 to 1, is nil in a 0/1 design. Otherwise an element has the
	// share ε + (1 − ε)·Density^Penalty of its stiffness, and Solid is only a
	// rough cut, to look at.
	Density []float64
	Penalty float64
	// SoftKill, unless 0, is ε for this design, in place of the problem's.
	SoftKill float64
	// Level is the field from which an update rule made the design, and Velocity
	// its last change. Both are nil if the rule has no such field.
	Level, Velocity []float64
	// Exponent, unless 0, says that the objective and the limits steer the search. It is
	// that of the norms that stand for peaks.
	Exponent float64
	// ComplianceWeight adds the compliance to the merit, whatever the objective.
	ComplianceWeight float64
	// Multipliers weigh each limit against the objective and the others. If nil, all are 1.
	Multipliers []float64
}

// Pattern lists the entries of a lower triangle on the free dofs, by row and
// then by column. One value serves every matrix of a run.
type Pattern struct {
	Row, Col []int32
}

// Matrix is the stiffness matrix or its selective inverse.
type Matrix struct {
	Pattern *Pattern
	Value   []float64
}

// Displacement is the solution of K u = f; for conduction, the temperature.
type Displacement struct {
	Iteration int
	Value     [][]float64 // by load case, then by dof; held dofs have their values
	// Reference is by load case, and then by row of mesh/references. It has a
	// table of its own, and is nil in one that was read from displacement.
	Reference [][]float64
}

// Sensitivity holds each element's α = C(solid) − C(void), or an estimate.
// For a design of densities it holds the derivative of C by the density.
type Sensitivity struct {
	Iteration   int
	Alpha       []float64
	Connective  []bool       // the element is the only solid path for a load
	Diagnostics *Diagnostics // nil unless asked for
}

// Diagnostics are the optional columns of the sensitivity table.
type Diagnostics struct {
	Energy     []float64 // C_i
	NormA      []float64 // ‖A‖₂
	NormB      []float64 // ‖B‖₂ of a void; 0 for a solid
	ErrorBound []float64 // on the method's α, before the void factor
}

// Filtered holds the values by which the update ranks elements.
type Filtered struct {
	Iteration int
	Filtered  []float64
	Alpha     []float64 // after momentum
}

// Step is a row of the history: what is known of one iteration's design.
type Step struct {
	Iteration  int
	Compliance float64
	Volume     float64 // solid fraction of the whole mesh
	Added      int     // elements turned solid since the previous iteration
	Removed    int     // elements turned void since the previous iteration
	Best       int     // iteration of the best design so far; −1 before there is one
	Broken     bool    // a load has lost its solid path to the supports
	Polish     bool    // the iteration belongs to the finishing pass
	NextPolish bool    // so does the next one, if there is one
	Batch      int     // swaps that the finishing pass proposes next

	// The paper's rule leaves the rest empty.
	Phase     string  // of the search, as docs/update.md names them
	NextPhase string  // that of the next iteration, if there is one
	SoftKill  float64 // ε of this design if it is not the problem's, and otherwise 0
	StepSize  float64 // of the move to the next design, in the phase's own measure
	Rejected  bool    // the move to this design did too much harm, and the search backs off

	// Energy is that of the deformation, where loads follow the design or values are
	// prescribed. It is then the scale of the compliance, which may be 0 or negative.
	// Otherwise it is left at 0, and the compliance is its own scale.
	Energy float64

	// Solver is how this iteration was solved, as docs/solver.md names the paths. It is
	// empty for a factorisation of the whole matrix. NextSolver is that of the next one.
	Solver, NextSolver string

	// These are 0 unless the mesh has responses.
	Objective   float64 // its true value
	Utilisation float64 // the largest of the limits', which are all met up to 1

	// A [manufacture] key can add attempts to a run. These are empty outside them.
	Attempt, NextAttempt string // as docs/manufacture.md names them
	Leads                bool   // the design is the best of its attempt so far
}
