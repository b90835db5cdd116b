package table

import (
	"fmt"

	"fvsa/internal/frame"
)

// The tables' names: those of their files, without the extension.
const (
	nodesTable        = "nodes"
	elementsTable     = "elements"
	materialsTable    = "materials"
	supportsTable     = "supports"
	casesTable        = "load_cases"
	loadsTable        = "loads"
	referencesTable   = "references"
	constraintsTable  = "constraints"
	bodyLoadsTable    = "body_loads"
	temperaturesTable = "temperatures"
	filmsTable        = "films"
	referenceTable    = "reference_motion"
	topologyTable     = "topology"
	stiffnessTable    = "stiffness"
	displacementTable = "displacement"
	inverseTable      = "inverse"
	sensitivityTable  = "sensitivity"
	filteredTable     = "filtered"
	stepTable         = "step"
	historyTable      = "history"
	bestTable         = "best"

	responsesTable      = "responses"
	membersTable        = "response_members"
	massesTable         = "masses"
	responseValuesTable = "response_values"
	adjointTable        = "adjoint"
	frequenciesTable    = "frequencies"
	modesTable          = "modes"
	stressTable         = "stress"
	reactionTable       = "reaction"
)

// MeshTables names the tables that every Mesh has.
var MeshTables = []string{nodesTable, elementsTable, materialsTable, supportsTable, casesTable, loadsTable}

var (
	axisColumns = [3]string{"x", "y", "z"}
	frozenNames = []string{NotFrozen: "no", FrozenSolid: "solid", FrozenVoid: "void"}
)

func nodeColumn(i int) string { return fmt.Sprint("node_", i) }

func column(name string, values any) frame.Column { return frame.Column{Name: name, Values: values} }

// field makes a column of one value from each row.
func field[R, T any](name string, rows []R, value func(*R) T) frame.Column {
	values := make([]T, len(rows))
	for i := range rows {
		values[i] = value(&rows[i])
	}
	return column(name, values)
}

// sequence lists 0 to n − 1.
func sequence(n int) []int32 {
	ids := make([]int32, n)
	for i := range ids {
		ids[i] = int32(i)
	}
	return ids
}
