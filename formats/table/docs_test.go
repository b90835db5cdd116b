package table

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"strings"
	"testing"

	"fvsa/internal/frame"
)

var update = flag.Bool("update", false, "rewrite the column reference in docs/files.md")

// manual lists the tables with the meaning of each column. Names, order and
// types are taken from real files.
var manual = []struct {
	table, path, about string
	columns            map[string]string
}{
	{nodesTable, "mesh/nodes", "One row a node.", map[string]string{
		"node": "Id", "x": "Position", "y": "", "z": "0 in 2D", "tag": "Number in the imported file; on a grid, the id",
	}},
	{elementsTable, "mesh/elements",
		"One row an element. There are as many `node_` columns as the largest element has nodes.", map[string]string{
			"element": "Id", "kind": "`tri3`, `tri6`, `quad4`, `quad8`, `tet4`, `tet10`, `hex8`, " +
				"`hex20`, `wedge6`, `wedge15`, `pyramid5` or `pyramid13`",
			"node_0": "Node ids in Abaqus's order: corners, then the middles of edges", "node_1": "", "node_2": "",
			"node_3": "−1 where an element has no such node", "x": "Centroid", "y": "", "z": "",
			"volume":   "In 2D, area × thickness, or the volume of the ring",
			"material": "Id in `mesh/materials`", "frozen": "`no`, `solid` or `void`",
			"leader": "Under symmetry, the lowest id among the element and its mirror images",
			"tag":    "Number in the imported file; on a grid, the id",
		}},
	{materialsTable, "mesh/materials", "One row a material, or one for each of its formulations. " +
		"The columns after `thickness` appear only if they are used.", map[string]string{
		"material": "Id", "name": "", "law": "`plane_stress`, `plane_strain`, `elastic_3d` or `conduction`",
		"young": "Young's modulus", "poisson": "Poisson's ratio", "conductivity": "For `conduction`", "thickness": "1 in 3D",
		"formulation":  "`full`, or one of [the others](meshes.md#formulations)",
		"axisymmetric": "The elements are rings about the y axis; the law is then `plane_strain` or `conduction`",
		"density":      "Mass per volume", "expansion_*": "Thermal expansion along the material's axes 1 to 3",
		"conductivity_*": "Along those axes; unless all are 0, they replace `conductivity`",
		"modulus_*": "From 11, 21 and 22 to 66: the lower triangle of the moduli in those axes, for the strains " +
			"11, 22, 33, 12, 13 and 23; unless all are 0, they replace `young` and `poisson`",
		"a_*": "With `b_`, the two points of an `*ORIENTATION`; all 0 for the global axes", "b_*": "",
		"cylindrical": "Those points lie on the axis of a cylindrical system",
	}},
	{supportsTable, "mesh/supports", "One row a dof that every load case fixes.",
		map[string]string{"dof": "Held at zero"}},
	{casesTable, "mesh/load_cases", "One row a load case.", map[string]string{
		"load_case": "Id", "name": "", "weight": "Its factor in the compliance and the sensitivities",
	}},
	{loadsTable, "mesh/loads", "The entries of f that are not zero, on free dofs.", map[string]string{
		"load_case": "Id", "dof": "", "value": "Nodal force or heat flow",
	}},
	{referencesTable, "mesh/references", "Only with reference nodes: one row for each of their motions.",
		map[string]string{
			"dof": "These follow the dofs of the nodes", "tag": "Number of the reference node",
			"axis": "`x`, `y` or `z`; for a rotation, `rx`, `ry` or `rz`", "x": "Position", "y": "", "z": "",
		}},
	{constraintsTable, "mesh/constraints", "Only with constraints, prescribed values or supports of one case: " +
		"one row for each term of an equation Σ coefficient · u = value.", map[string]string{
		"constraint": "Id of the equation", "load_case": "Id, or −1 for all",
		"dof":         "The first of an equation is eliminated, where possible",
		"coefficient": "", "value": "The same in all its rows",
	}},
	{bodyLoadsTable, "mesh/body_loads", "Only with gravity or spin. The rows of an element add up.", map[string]string{
		"load_case": "Id", "element": "Id", "gravity_*": "An acceleration", "spin": "The square of the angular velocity",
		"origin_*": "A point on the axis of spin", "axis_*": "Its unit direction",
	}},
	{temperaturesTable, "mesh/temperatures", "Only with thermal strain.", map[string]string{
		"load_case": "Id", "node": "Id", "rise": "Above the temperature at which there is no strain",
	}},
	{filmsTable, "mesh/films", "Only with convection: one row a side.", map[string]string{
		"load_case": "Id", "element": "Id", "side": "Abaqus's number, less 1", "coefficient": "Heat per area and degree",
		"sink": "Temperature of the surroundings",
	}},
	{responsesTable, "mesh/responses", "Only with [an objective, limits or frequencies](limits.md). Row 0 is the " +
		"objective, and the limits follow in order.", map[string]string{
		"response": "Id", "kind": "As in the problem file", "limit": "The most allowed; for a frequency, the least; " +
			"0 in a row that is no limit", "load_case": "Id, or −1 for all", "modes": "How many frequencies a deck asks for",
		"direction_*": "The unit vector along which a displacement is taken; all 0 for its length",
	}},
	{membersTable, "mesh/response_members", "What their selectors pick. A response with no row here takes all.",
		map[string]string{"response": "Id", "member": "An element for a stress, and otherwise a node"}},
	{massesTable, "mesh/masses", "Only with point masses: one row for each axis of each.", map[string]string{
		"dof": "Of a node, or of a reference", "mass": "",
	}},
	{topologyTable, "iter/NNNN/topology", "The design. The mesh stage writes that of iteration 0. " +
		"The columns after `solid` appear only in the [phases](update.md) that use them.", map[string]string{
		"iteration": "", "element": "Id", "solid": "False for a void. Beside `density` it is only a rough cut, to look at",
		"density":           "ρ, from 0 to 1. The element has the share ε + (1 − ε) ρ^p of its stiffness",
		"penalty":           "p, the same in every row",
		"soft_kill":         "ε for this design, in place of the problem's; the same in every row",
		"level":             "A height for each element; the design keeps the highest",
		"velocity":          "The last change of `level`; in the phase `refine`, an element's α before it last switched",
		"exponent":          "In [the phases for limits](limits.md#the-search), that of the norms; the same in every row",
		"compliance_weight": "In those phases, the weight of the compliance in the merit; likewise",
		"multiplier_*":      "In those phases, the weight of each limit by its `response`; likewise",
	}},
	{stiffnessTable, "iter/NNNN/stiffness", "The lower triangle of K on the free dofs, by row and then column.",
		map[string]string{
			"row": "A dof", "col": "A dof, at most `row`", "value": "",
		}},
	{displacementTable, "iter/NNNN/displacement", "The solution of K u = f, for every dof of every load case.",
		map[string]string{
			"iteration": "", "load_case": "Id", "dof": "",
			"value": "Displacement in global axes, or temperature; a held dof has its value",
		}},
	{referenceTable, "iter/NNNN/reference_motion", "Only with `mesh/references`: their part of the solution.",
		map[string]string{
			"iteration": "", "load_case": "Id", "dof": "As in `mesh/references`",
			"value": "Displacement, or rotation in radians",
		}},
	{responseValuesTable, "iter/NNNN/response_values", "Only with `mesh/responses`: what this design reaches.",
		map[string]string{
			"iteration": "", "response": "Id", "kind": "", "value": "The true value; for densities, a guide only",
			"utilisation": "The share of its limit that the value takes up, met up to 1; 0 in a row that is no limit",
			"smooth":      "The norm that stands for the peak", "weight": "The factor of log `smooth` in the merit",
			"load_case": "The one that has the peak, or −1", "place": "Its element for a stress, or else its node; or −1",
		}},
	{adjointTable, "iter/NNNN/adjoint", "Only with a stress, a displacement or a temperature among the responses: " +
		"the solution of K λ = ∂J/∂u, for [the merit](limits.md#the-merit) J.", map[string]string{
		"iteration": "", "load_case": "Id", "dof": "", "value": "",
	}},
	{frequenciesTable, "iter/NNNN/frequencies", "Only with a frequency among the responses: the lowest ones, ascending.",
		map[string]string{"iteration": "", "mode": "From 1", "frequency": "In cycles per unit time"}},
	{modesTable, "iter/NNNN/modes", "Their shapes, for every dof.", map[string]string{
		"iteration": "", "mode": "From 1", "dof": "", "value": "Scaled so that φᵀMφ = 1",
	}},
	{inverseTable, "iter/NNNN/inverse", "The entries of K⁻¹ where K has entries. Written only if the method needs them.",
		map[string]string{
			"row": "As in `stiffness`", "col": "", "value": "",
		}},
	{sensitivityTable, "iter/NNNN/sensitivity",
		"One row an element. The last four columns come with `sensitivity.diagnostics = true`.", map[string]string{
			"iteration": "", "element": "Id", "alpha": "C with the element solid, less C with it void; " +
				"or the method's estimate. For densities, dC/dρ. With an `exponent`, " +
				"[the merit](limits.md#the-merit) takes the place of C",
			"connective": "The element is the only solid path for a load", "energy": "C_i, the element's energy as if solid",
			"norm_a": "‖A‖₂", "norm_b": "‖B‖₂ of a void; 0 for a solid", "error_bound": "On the method's α, " +
				"before the void factor",
		}},
	{filteredTable, "iter/NNNN/filtered", "One row an element.", map[string]string{
		"iteration": "", "element": "Id", "filtered": "After the filter",
		"alpha": "That, after momentum: the update ranks by it",
	}},
	{historyTable, "history", "One row an iteration. `iter/NNNN/step` holds that iteration's row alone.",
		map[string]string{
			"iteration":  "",
			"compliance": "½ fᵀu, or [its general form](loads.md#the-objective), weighted over the load cases",
			"volume":     "Solid fraction of the whole mesh",
			"added":      "Elements turned solid since the previous iteration", "removed": "Elements turned void since then",
			"best": "Iteration of the best design so far; " +
				"−1 before there is one", "broken": "A load has lost its solid path to the supports",
			"polish": "The iteration belongs to the finishing pass", "next_polish": "So does the next one",
			"energy":     "Strain energy. Only with loads that follow the design, or prescribed values",
			"batch":      "Swaps that the finishing pass proposes next",
			"phase":      "This iteration's phase. This and the next four columns are absent with `update.rule = \"beso\"`",
			"next_phase": "The next one's",
			"step_size":  "The size of the move to the next design; each phase has its own measure",
			"solver": "[The path](solver.md#paths) of this iteration; empty for a factorisation of the whole matrix. " +
				"Absent if all rows are empty",
			"next_solver": "That of the next one",
			"objective":   "Only with `mesh/responses`: the objective's value",
			"utilisation": "The largest share of its limit that any response takes up",
			"attempt": "The [attempt](manufacture.md#attempts) that this iteration belongs to; empty outside them. " +
				"Absent, with the next two, if the run has made none",
			"next_attempt": "That of the next one",
			"leads":        "The design is the best of its attempt so far",
			"soft_kill":    "ε of this design if it is not the problem's, and otherwise 0",
			"rejected":     "The move to this design did too much harm, and the search backs off",
		}},
	{bestTable, "best", "The design that the run returns, with the iteration that it came from.", designColumns},
	{displacementTable, "final/displacement", "The solution of the design that the run returns. " +
		"Ignore the nodes that touch no solid, as they are no part of that design.", map[string]string{
		"iteration": "The one that the design came from", "load_case": "Id", "dof": "",
		"value": "Displacement in global axes, or temperature",
	}},
	{stressTable, "final/stress", "One row for each load case and solid element of that design. For heat, the columns " +
		"after `element` are the heat flux, `flux_x`, `flux_y` and `flux_z`, and its size, `flux`.", map[string]string{
		"load_case": "Id", "element": "Id", "xx": "Stress at the element's centre, in global axes; tension is positive",
		"yy": "", "zz": "In an axisymmetric model, the hoop stress", "xy": "", "xz": "0 in 2D", "yz": "0 in 2D",
		"von_mises": "The equivalent stress, to compare with a yield strength",
	}},
	{reactionTable, "final/reaction", "One row for each load case and each dof that a support acts on.",
		map[string]string{
			"load_case": "Id", "dof": "",
			"value": "The force of the support on the part, or the heat that it puts in",
		}},
}

var designColumns = map[string]string{"iteration": "", "element": "Id", "solid": "False for a void"}

func columnReference(t *testing.T) string {
	encoded := testTables().encode(t, Parquet)
	m := elaborateMesh()
	for _, more := range []files{
		encodeMesh(t, cooledMesh(), Parquet), encodeMesh(t, m, Parquet),
		testResponseTables().encode(t),
	} {
		maps.Copy(encoded, more)
	}
	var motion bytes.Buffer
	u := &Displacement{Reference: [][]float64{{1}, {2}}}
	if err := NewCodec(m, Parquet).EncodeReference(&motion, u, nil); err != nil {
		t.Fatal(err)
	}
	encoded[referenceTable] = motion.Bytes()
	var stress, reaction bytes.Buffer
	codec := NewCodec(m, Parquet)
	if err := errors.Join(
		codec.EncodeStress(&stress, new(Stress), nil), codec.EncodeReaction(&reaction, new(Reaction), nil),
	); err != nil {
		t.Fatal(err)
	}
	encoded[stressTable], encoded[reactionTable] = stress.Bytes(), reaction.Bytes()
	if len(manual) != len(encoded) { // step shares an entry, and displacement has two
		t.Errorf("the manual has %d of %d tables", len(manual), len(encoded))
	}
	var page strings.Builder
	for _, entry := range manual {
		file, err := frame.Open(entry.table, encoded[entry.table])
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&page, "\n### `%s`\n\n%s Stage: `%s`.\n\n| Column | Type | Meaning |\n|---|---|---|\n", entry.path,
			entry.about, file.Meta[stageKey])
		last := ""
		for _, field := range file.Fields {
			if family := field.Name[:strings.LastIndex(field.Name, "_")+1] + "*"; family == last {
				continue
			} else if _, known := entry.columns[family]; known {
				field.Name, last = family, family
			}
			meaning, known := entry.columns[field.Name]
			if !known {
				t.Errorf("%s.%s has no entry in the manual", entry.table, field.Name)
			}
			fmt.Fprintf(&page, "| `%s` | %s | %s |\n", field.Name, field.Type, meaning)
		}
	}
	return page.String()
}

func TestColumnReferenceIsCurrent(t *testing.T) {
	const path, mark = "../../docs/files.md", "<!-- The rest is generated by: go test ./formats/table -update -->\n"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	prose, _, _ := strings.Cut(string(page), mark)
	if want := prose + mark + columnReference(t); *update {
		if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if string(page) != want {
		t.Error("docs/files.md is stale: run go test ./formats/table -update")
	}
}
