package export

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"math"
	"path/filepath"
	"strings"

	"fvsa/formats/table"
	"fvsa/formats/vtk"
	"fvsa/internal/solver"
	"fvsa/pipeline/internal/field"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages"
	"fvsa/stages/solve"
)

func (j *job) writeVTU(w io.Writer) error { return j.writeIteration(w, j.iteration) }

// writeSeries puts a VTU file for each iteration in a folder named after the series.
func (j *job) writeSeries(w io.Writer) error {
	folder := strings.TrimSuffix(filepath.Base(j.Path), filepath.Ext(j.Path)) + "-vtu"
	var steps []vtk.Step
	for _, n := range j.series() {
		if err := j.ctx.Err(); err != nil {
			return err
		}
		step := vtk.Step{Time: n, File: folder + "/" + rundir.Number(n) + ".vtu"}
		write := func(w io.Writer) error { return j.writeIteration(w, n) }
		if err := rundir.WriteFile(filepath.Join(filepath.Dir(j.Path), step.File), write); err != nil {
			return err
		}
		steps = append(steps, step)
	}
	return vtk.WriteSeries(w, steps)
}

// arrays gathers the contents of a VTU file.
type arrays struct{ onNodes, onElements []vtk.Array }

func (a *arrays) node(name string, values any) {
	a.onNodes = append(a.onNodes, vtk.Array{Name: name, Values: values})
}

func (a *arrays) element(name string, values any) {
	a.onElements = append(a.onElements, vtk.Array{Name: name, Values: values})
}

// writeIteration writes the design with whichever of its results exist yet.
func (j *job) writeIteration(w io.Writer, n int) error {
	topology, err := j.dir.Topology(n)
	if err != nil {
		return err
	}
	var a arrays
	a.element("solid", topology.Solid)
	a.element("density", densities(topology))
	a.addMesh(j.mesh)

	var failure error
	have := func(what rundir.Table, err error) bool {
		if errors.Is(err, fs.ErrNotExist) {
			j.note("iteration %d has no %s table yet, so the file lacks those values", n, what)
		} else if failure == nil {
			failure = err
		}
		return err == nil
	}
	if u, err := j.dir.Displacement(n); have(rundir.Displacement, err) {
		j.addSolution(&a, u, topology)
	}
	if s, err := j.dir.Sensitivity(n); have(rundir.Sensitivity, err) {
		a.addSensitivity(s)
	}
	if f, err := j.dir.Filtered(n); have(rundir.Filtered, err) {
		a.element("filtered", f.Filtered)
		a.element("filtered_alpha", f.Alpha)
	}
	if failure != nil {
		return failure
	}
	return vtk.Write(w, j.mesh, a.onNodes, a.onElements)
}

// densities are 0 and 1 in a 0/1 design, so that one array spans a whole series.
func densities(t *table.Topology) []float64 {
	if t.Density != nil {
		return t.Density
	}
	return each(t.Solid, func(solid bool) float64 {
		if solid {
			return 1
		}
		return 0
	})
}

func each[T, V any](items []T, value func(T) V) []V {
	values := make([]V, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

func (a *arrays) addMesh(mesh *table.Mesh) {
	a.node("node_tag", each(mesh.Nodes, func(n table.Node) int64 { return n.Tag }))
	a.element("element_tag", each(mesh.Elements, func(e table.Element) int64 { return e.Tag }))
	a.element("material", each(mesh.Elements, func(e table.Element) int32 { return e.Material }))
	a.element("frozen", each(mesh.Elements, func(e table.Element) bool { return e.Frozen != table.NotFrozen }))
}

func (a *arrays) addSensitivity(s *table.Sensitivity) {
	a.element("alpha", s.Alpha)
	a.element("connective", s.Connective)
	if d := s.Diagnostics; d != nil {
		a.element("energy", d.Energy)
		a.element("norm_a", d.NormA)
		a.element("norm_b", d.NormB)
		a.element("error_bound", d.ErrorBound)
	}
}

func (j *job) addSolution(a *arrays, u *table.Displacement, t *table.Topology) {
	for c, stress := range j.stress(u, t) {
		suffix := ""
		if len(j.mesh.Cases) > 1 {
			suffix = "_" + j.mesh.Cases[c].Name
		}
		solution := u.Value[c]
		if n := t.Iteration; n < len(j.history) && solver.Path(j.history[n].Solver).Condensed() {
			solution = field.ExtendIntoVoids(j.mesh, t.Solid, solution)
		}
		if j.mesh.DofsPerNode() == 1 {
			a.node("temperature"+suffix, solution)
			a.element("heat_flux"+suffix, stress)
		} else {
			a.node("displacement"+suffix, j.vectors(solution))
			a.element("von_mises"+suffix, stress)
		}
	}
}

// stress is by load case and element. It is 0 in a void, and a grey element has
// the same share of a solid's stress as of its stiffness.
func (j *job) stress(u *table.Displacement, t *table.Topology) [][]float64 {
	cases, softKill := solve.Stress(j.model(), u), cmp.Or(t.SoftKill, j.dir.Problem.Material.SoftKill)
	for _, stress := range cases {
		for e := range stress {
			if t.Density != nil {
				stress[e] *= softKill + (1-softKill)*math.Pow(t.Density[e], t.Penalty)
			} else if !t.Solid[e] {
				stress[e] = 0
			}
		}
	}
	return cases
}

func (j *job) model() *stages.Model { return stages.NewModel(j.mesh, j.dir.Problem.Material.SoftKill) }

// vectors groups the values of dofs by node.
func (j *job) vectors(values []float64) [][3]float64 {
	vectors, dofs := make([][3]float64, len(j.mesh.Nodes)), j.mesh.DofsPerNode()
	for node := range vectors {
		copy(vectors[node][:], values[dofs*node:][:dofs])
	}
	return vectors
}
