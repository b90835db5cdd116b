// Package part is what a mesh file says, whichever program wrote it.
package part

import "fvsa/formats/table"

// MaxFileSize is the most bytes that a mesh file may hold, with all that it
// includes. It keeps every index within an int32.
const MaxFileSize = 1<<31 - 1

// Part is an imported mesh. Everything refers to nodes and elements by their
// index here. Nodes may be unused and elements inside out, as in the file.
type Part struct {
	Nodes     []table.Node
	Elements  []Element // those of the file's highest dimension, each once
	Groups    []Group
	Materials []table.Material // empty if the file has none
	Law       table.Law        // plane strain or conduction, if a file without materials implies it
	Fixed     []Fixed          // what every case holds
	Cases     []Case
	Notes     []string // where the file was not taken literally, for the user

	Axisymmetric bool // the elements are rings about the y axis
	Equations    []Equation
	Links        []Link
	Ties         []Tie
	// Levels are the held temperatures from which the cases' values are measured.
	Levels []float64
	// Dialect is the solver whose reading of a deck was followed, if that matters.
	Dialect string

	Masses []Mass
	// Modes is how many natural frequencies the file asks for. They have the supports
	// of VibratingCase, if it names one, which may have no load.
	Modes         int
	VibratingCase string
}

// Mass is a point mass on a node, which may be a link's reference.
type Mass struct {
	Node  int32
	Value float64
}

// Element is a cell that has stiffness.
type Element struct {
	Kind     table.Kind
	Tag      int64
	Nodes    []int32 // in the order of table.Kind
	Material int32   // index into Part.Materials, or −1

	Formulation table.Formulation
}

// Group is a named selection. Names are unique.
type Group struct {
	Name     string
	Nodes    []int32   // every node of its cells; a deck's node set of that name, if it has one
	Facets   [][]int32 // nodes of its lines in 2D, or its faces in 3D
	Elements []int32
}

// Fixed holds a node along one axis; for temperature the axis is 0. Here and
// elsewhere, the axes 3 to 5 are the rotations of a Link about x, y and z.
type Fixed struct {
	Node  int32
	Axis  int
	Value float64
	// Along, unless it is zero, is a slanted direction to hold. Axis is then 0, or 3 for a rotation.
	Along [3]float64
}

// Equation says that the sum of some multiples of nodes' motions is zero.
type Equation []Term

// Term is a multiple of a node's motion along one axis.
type Term struct {
	Node        int32
	Axis        int
	Coefficient float64
}

// Link joins a reference node to many others. They follow it as a rigid body or,
// if the link is distributing, it follows their mean motion.
type Link struct {
	Distributing bool
	Reference    int32
	Rotation     int32 // the node that has the rotations; usually Reference
	Nodes        []int32
	Sides        []Side // if there are any, their areas weigh the nodes of a distributing link
	// Of a rigid link: the directions of the Orientation in which the nodes are left free.
	Free        [3]bool
	Orientation table.Orientation
}

// Side is one side of an element, given by its corner nodes.
type Side struct {
	Element int32
	Corners []int32
}

// Tie binds each of some nodes to the nearest point of some sides.
type Tie struct {
	Name  string
	Nodes []int32
	Sides []Side
	// A node stays free if it is further than Gap off the sides, or than Margin beyond their edge.
	Gap, Margin float64
	Adjust      bool // move the nodes onto the sides
}

// Case is the loads of one step.
type Case struct {
	Name      string
	Forces    []Force
	Pressures []Pressure
	Sources   []Source

	Fixed        []Fixed // besides the part's
	BodyLoads    []table.BodyLoad
	Temperatures []table.Temperature
	Films        []Film
}

// Film is convection from a side to surroundings at the temperature Sink.
type Film struct {
	Side
	Coefficient, Sink float64
}

// Force acts on a node along one axis; for heat flow the axis is 0.
type Force struct {
	Node  int32
	Axis  int
	Value float64
}

// Pressure acts on each unit of area of an element's side. In 2D that area is
// the length times the element's thickness.
type Pressure struct {
	Element  int32
	Corners  []int32    // the side's corner nodes
	Value    float64    // pushes inwards when positive; for conduction, heat flowing in
	Traction [3]float64 // a further force per area, in a fixed direction
}

// Source is heat made in each unit of an element's volume, solid or void.
type Source struct {
	Element int32
	Value   float64
}
