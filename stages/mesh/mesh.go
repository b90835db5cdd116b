// Package mesh turns a problem into the tables that every later stage reads,
// and refuses a problem that could only give a meaningless answer.
package mesh

import (
	"fmt"

	"fvsa/formats/part"
	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/fault"
)

// Input is a problem with the files that it names.
type Input struct {
	Problem *problem.Problem
	Part    *part.Part   // mesh.file; nil on a grid
	Start   *table.Start // initial.file; nil if there is none
	Solids  *Solids      // the STL and STEP files; nil if there are none
	// Unstated marks the keys that the user left to their defaults, which the
	// stage may then suit to the loads.
	Unstated struct{ KeepLoaded, SoftKill bool }
}

// Output is a problem ready for its first iteration.
type Output struct {
	Problem  *problem.Problem // with the defaults that depend on the mesh
	Mesh     *table.Mesh
	Topology *table.Topology
	Notes    []string // what was assumed
	Warnings []string // what will probably spoil the result
	Stated   Stated
}

// Stated is what the problem says and the tables leave out, as it moves nothing.
type Stated struct {
	Loads     [][]table.Load // by load case: all of them, also those on supports
	Densities []float64      // by material
}

// Run builds the mesh and the first design. It leaves its input unchanged, and
// gives the same tables for the problem that it returns.
func Run(in Input) (*Output, error) {
	resolved := *in.Problem
	b := &builder{Output: Output{Problem: &resolved, Mesh: &table.Mesh{}}, part: in.Part, start: in.Start}
	b.solids = in.Solids
	b.references = map[table.Reference]int32{}
	for _, step := range []func() error{
		b.buildGeometry,
		b.findBonds,
		b.assignMaterials,
		b.findMirrorImages,
		b.freezeRegions,
		b.applySupports,
		b.applyConstraints,
		b.placeMasses,
		b.applyLoads,
		b.listResponses,
		b.checkRestrained,
		b.buildStart,
		func() error { return b.suitDefaults(in) },
		b.checkStart,
		b.checkVolume,
		b.applyManufacture,
		b.chooseRadius,
		b.chooseSolver,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	out := b.Output // a copy, which does not keep the builder alive
	return &out, nil
}

// A builder is the output so far, with what the steps know of the geometry.
type builder struct {
	Output
	part  *part.Part // empty on a grid
	start *table.Start

	solids *Solids
	filled *filling // nil unless mesh.file is a solid

	nodeID    []int32 // for each node of the part; unused if it was dropped
	dimension int
	bounds    box
	widths    []float64 // of each element
	tolerance float64   // positions closer than this are the same
	around    cell.Lists
	across    cell.Lists

	distorted      []int32 // the elements that fold at a node
	overIntegrated bool    // mesh.integration has overruled some element's type
	bonds          []bond
	references     map[table.Reference]int32 // their dofs
	caseSupports   []caseSupport
}

func (b *builder) buildGeometry() error {
	var err error
	switch body := b.solids.named(b.Problem.Mesh.File); {
	case body != nil:
		b.part = &part.Part{}
		err = b.fill(body)
	case b.Problem.Mesh.Cell != nil:
		err = fault.Input("mesh.cell applies only if mesh.file is an STL or STEP file; remove it")
	case b.part != nil:
		err = b.importPart()
	case b.Problem.Mesh.Elements != nil:
		b.part = &part.Part{}
		err = b.buildGrid()
	default:
		err = fault.Input("there is no mesh: under [mesh], give elements = [60, 20] for a grid, or file = \"part.msh\"")
	}
	if err != nil {
		return err
	}
	b.around = cell.AroundNodes(b.Mesh)
	b.across = cell.AcrossFacets(b.Mesh, b.around)
	if b.nodeID != nil {
		return b.refuseCopies()
	}
	return nil
}

func (b *builder) note(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

func (b *builder) warn(format string, args ...any) {
	b.Warnings = append(b.Warnings, fmt.Sprintf(format, args...))
}

// positions gives the places of some nodes.
func (b *builder) positions(nodes []int32) []point {
	x := make([]point, len(nodes))
	for i, node := range nodes {
		x[i] = b.Mesh.Nodes[node].Position
	}
	return x
}

// nameNode and nameElement let the user find one, by tag or by eye.
func (b *builder) nameNode(node int32) string {
	return fmt.Sprintf("node %d at %s", b.Mesh.Nodes[node].Tag, b.format(b.Mesh.Nodes[node].Position))
}

func (b *builder) nameElement(e int32) string {
	return fmt.Sprintf("element %d at %s", b.Mesh.Elements[e].Tag, b.format(b.Mesh.Elements[e].Centroid))
}

// entry names one table of an array as --set does.
func entry(key string, index int) string { return fmt.Sprint(key, ".", index) }
