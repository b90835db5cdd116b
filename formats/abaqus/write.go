package abaqus

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
)

// Write saves the solid part of a design as a deck that Abaqus and CalculiX can
// solve, with one step for each load case. The notes tell the user what it had
// to leave out or change.
func Write(w io.Writer, mesh *table.Mesh, solid []bool) (notes []string, err error) {
	out := &writer{Writer: bufio.NewWriter(w), mesh: mesh}
	out.keepSupported(solid)
	if !slices.Contains(out.kept, true) {
		return nil, fault.Input("no solid element of this design reaches a support, so there is nothing to solve; " +
			"export another iteration")
	}
	out.nodeTags = out.number("node", len(mesh.Nodes), func(i int) int64 { return mesh.Nodes[i].Tag })
	out.elementTags = out.number("element", len(mesh.Elements), func(i int) int64 { return mesh.Elements[i].Tag })

	out.planEquations()

	out.line("*HEADING")
	out.line("The solid part of a design by fvsa")
	out.writeNodes()
	out.writeBodies()
	out.writeEquations()
	if meshdata.Vibrates(mesh) { // otherwise only their weight counts, which is among the loads
		out.writePointMasses()
	}
	out.writeSteps()
	return out.notes, out.Flush()
}

type writer struct {
	*bufio.Writer // keeps its first error for Flush
	mesh          *table.Mesh
	kept          []bool // by element
	present       []bool // by node

	nodeTags, elementTags []int64
	notes                 []string
	equations
}

func (w *writer) line(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }

func (w *writer) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(w.notes, note) {
		w.notes = append(w.notes, note)
	}
}

func (w *writer) conducts() bool { return w.mesh.DofsPerNode() == 1 }

const largestTag = 999_999_999

// number keeps the mesh's own tags if a deck can hold them. A grid's count from
// 0, so they move up by one.
func (w *writer) number(noun string, count int, tagOf func(int) int64) []int64 {
	tags, ids := make([]int64, count), true
	for i := range tags {
		tags[i] = tagOf(i)
		ids = ids && tags[i] == int64(i)
	}
	if slices.Min(tags) >= 1 && slices.Max(tags) <= largestTag {
		return tags
	}
	if !ids {
		w.note("each %s is numbered by its id plus 1, as a deck's numbers must lie between 1 and %d", noun, largestTag)
	}
	for i := range tags {
		tags[i] = int64(i + 1)
	}
	return tags
}

func (w *writer) writeNodes() {
	w.line("*NODE, NSET=ALL_NODES")
	width := w.mesh.DofsPerNode()
	for i, node := range w.mesh.Nodes {
		if slices.ContainsFunc([]int{0, 1, 2}[:width], func(axis int) bool { return w.isWritten(int32(i*width + axis)) }) {
			w.line("%d, %s", w.nodeTags[i], numbers(node.Position[:w.mesh.Dimension()]...))
		}
	}
	written := map[int64]bool{}
	for i, r := range w.extra {
		if w.used[int32(w.mesh.Dofs()+i)] && !written[r.Tag] {
			written[r.Tag] = true
			w.line("%d, %s", r.Tag, numbers(r.Position[:w.mesh.Dimension()]...))
		}
	}
}
