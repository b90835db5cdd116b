// Package problem reads, checks and writes the problem file.
package problem

import "fvsa/internal/method"

// Problem is a problem file. After Parse every setting holds a valid value,
// save the few defaults that depend on the mesh, which the mesh stage fills in.
type Problem struct {
	Mesh        Mesh               `toml:"mesh"`
	Model       Model              `toml:"model,omitempty"`
	Material    Material           `toml:"material"`
	Supports    []Support          `toml:"support,omitempty"`
	Loads       []Load             `toml:"load,omitempty"`
	LoadWeights map[string]float64 `toml:"load_weights,omitempty"` // by load case; 0 leaves one out
	Regions     []Region           `toml:"region,omitempty"`
	Masses      []Mass             `toml:"mass,omitempty"`
	Objective   Objective          `toml:"objective,omitempty"`
	Limits      []Limit            `toml:"limit,omitempty"`
	Symmetry    Symmetry           `toml:"symmetry,omitempty"`
	Manufacture Manufacture        `toml:"manufacture,omitempty"`
	Initial     Initial            `toml:"initial,omitempty"`
	Solver      Solver             `toml:"solver,omitempty"`
	Sensitivity Sensitivity        `toml:"sensitivity"`
	Filter      Filter             `toml:"filter"`
	Update      Update             `toml:"update"`
	Output      Output             `toml:"output"`
}

// Mesh is the [mesh] section: a grid from the origin, or a file.
type Mesh struct {
	Elements  []int      `toml:"elements,omitempty"`
	Size      []float64  `toml:"size,omitempty"`
	Thickness *float64   `toml:"thickness,omitempty"`
	Cut       []Selector `toml:"cut,omitempty,inline"` // cells left out of the grid
	File      string     `toml:"file,omitempty"`
	Cell      *float64   `toml:"cell,omitempty"`   // the side of the cells that fill an STL or STEP file
	Ignore    []string   `toml:"ignore,omitempty"` // of the file's materials, supports and loads
	// Dialect is the solver that a deck is written for: abaqus or calculix. If empty, it is detected.
	Dialect string `toml:"dialect,omitempty"`
	// Integration is standard, or empty, for that of each element's type; or else full.
	Integration string `toml:"integration,omitempty"`
}

// Model is the [model] section. What is empty follows the mesh file.
type Model struct {
	Physics string `toml:"physics,omitempty"` // elasticity or heat
	Plane   string `toml:"plane,omitempty"`   // stress, strain or axisymmetric
}

// Material is the [material] section.
type Material struct {
	Properties
	SoftKill float64 `toml:"soft_kill"` // ε, a void's share of the solid stiffness
	Zones    []Zone  `toml:"zone,omitempty"`
}

// Properties are a material's constants. What is nil is inherited: by a zone
// from [material], and by that from the mesh file.
type Properties struct {
	Young        *float64 `toml:"young,omitempty"`
	Poisson      *float64 `toml:"poisson,omitempty"`
	Conductivity *float64 `toml:"conductivity,omitempty"`
	Density      *float64 `toml:"density,omitempty"`
}

// Zone is a [[material.zone]]: elements of another material or thickness.
type Zone struct {
	Selector
	Properties
	Thickness *float64 `toml:"thickness,omitempty"`
}

// Support is a [[support]]: nodes held at zero, or at a given value.
type Support struct {
	Selector
	Fix []string `toml:"fix,omitempty"` // of x, y, z and temperature; nil for all

	Displacement []float64 `toml:"displacement,omitempty"`
	Temperature  *float64  `toml:"temperature,omitempty"`
	Case         string    `toml:"case,omitempty"` // the only one that has it; empty for all
}

// Load is a [[load]]. It has one of Force, Pressure, Heat and Gravity,
// or through a Link a Force, a Moment or both.
type Load struct {
	Selector
	Force    []float64 `toml:"force,omitempty"`    // the total
	Pressure *float64  `toml:"pressure,omitempty"` // per unit area, inwards
	Heat     *float64  `toml:"heat,omitempty"`     // the total
	Spread   string    `toml:"spread"`             // auto, nodes or volume
	Case     string    `toml:"case,omitempty"`

	Gravity []float64 `toml:"gravity,omitempty"` // an acceleration
	Link    string    `toml:"link,omitempty"`    // rigid or distributing
	Moment  []float64 `toml:"moment,omitempty"`  // one number in 2D
	Point   []float64 `toml:"point,omitempty"`   // where the link's force acts; nil for the centre of what it joins
}

// Region is a [[region]]: elements frozen in one state.
type Region struct {
	Selector
	State string `toml:"state"` // solid or void
}

// Symmetry is the [symmetry] section.
type Symmetry struct {
	Mirror []string `toml:"mirror,omitempty"` // normals of planes through the mesh's middle
}

// Manufacture is the [manufacture] section: how the part is to be made.
type Manufacture struct {
	Extrude      string  `toml:"extrude,omitempty"`       // the axis along which the section stays the same
	Draw         string  `toml:"draw,omitempty"`          // "+y" for a mould that pulls that way, "y" for two halves
	MinThickness float64 `toml:"min_thickness,omitempty"` // of any member
	OnePiece     bool    `toml:"one_piece,omitempty"`
}

// Initial is the [initial] section. When empty, the run starts all solid.
type Initial struct {
	File string     `toml:"file,omitempty"`
	Void []Selector `toml:"void,omitempty,inline"`
}

// Solver is the [solver] section.
type Solver struct {
	// Method is auto, or empty, until the mesh stage picks another. It leaves direct empty.
	Method string `toml:"method,omitempty"`
}

// Sensitivity is the [sensitivity] section.
type Sensitivity struct {
	Method         string  `toml:"method"`         // naive, foci, hoci, woodbury or cgm
	VoidFactor     float64 `toml:"void_factor"`    // multiplies the value of a void
	Order          int     `toml:"order"`          // hoci: terms of the series
	Steps          int     `toml:"steps"`          // cgm: most steps
	Preconditioner string  `toml:"preconditioner"` // cgm: none or jacobi
	Start          string  `toml:"start"`          // cgm: zero, equilibrium or direction
	Tolerance      float64 `toml:"tolerance"`      // cgm: residual norm that ends the steps
	Diagnostics    bool    `toml:"diagnostics"`    // add energies, norms and error bounds
}

// NeedsInverse reports whether the sensitivity stage reads the selective inverse.
func (s Sensitivity) NeedsInverse() bool {
	return method.Named(s.Method).Inverse || s.Diagnostics
}

// Filter is the [filter] section.
type Filter struct {
	Radius   *float64 `toml:"radius,omitempty"` // nil until the mesh stage gives the default
	Momentum float64  `toml:"momentum"`
}

// Update is the [update] section.
type Update struct {
	Rule          string  `toml:"rule,omitempty"` // empty stands for beso
	Volume        float64 `toml:"volume"`
	EvolutionRate float64 `toml:"evolution_rate"`
	AdditionRatio float64 `toml:"addition_ratio"`
	Patience      int     `toml:"patience"`
	MaxIterations int     `toml:"max_iterations"`
	KeepLoaded    bool    `toml:"keep_loaded"`
	Polish        bool    `toml:"polish"`
}

// Output is the [output] section.
type Output struct {
	Keep   string `toml:"keep"`   // all or vectors
	Format string `toml:"format"` // parquet or arrow
}
