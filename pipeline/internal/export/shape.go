package export

import (
	"io"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/stl"
	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/fault"
	"fvsa/internal/shape"
	"fvsa/pipeline/internal/loader"
)

// fit chooses the mesh that gives a design its shape. Smoothing takes the cells of an STL part back to its surface.
func (j *job) fit() error {
	j.shape = j.mesh
	p := j.dir.Problem
	if !j.Smooth || !loader.IsCAD(p.Mesh.File) {
		return nil
	}
	body, _, err := loader.ReadSolid(j.dir.Join(p.Mesh.File))
	if err != nil {
		return err
	}
	j.shape = shape.Fitted(j.mesh, body)
	if !slices.ContainsFunc(p.Regions, hasFlatFaces) {
		// Smoothing spares what is frozen, but the steps of a round layer are not worth keeping.
		j.shape.Elements = slices.Clone(j.mesh.Elements)
		for i, e := range j.shape.Elements {
			if e.Frozen == table.FrozenSolid {
				j.shape.Elements[i].Frozen = table.NotFrozen
			}
		}
	}
	return nil
}

func hasFlatFaces(r problem.Region) bool {
	return r.State == "solid" && r.Within == 0 && (r.Box != nil || r.Inside != "")
}

type shapeWriter func(w io.Writer, mesh *table.Mesh, solid []bool, smooth bool) error

func (j *job) writeShape(w io.Writer, write shapeWriter) error {
	if !slices.Contains(j.design.Solid, true) {
		return fault.Input("iteration %d has no solid element; choose another with --iter", j.iteration)
	}
	j.checkShape()
	if pieces := len(cell.Floating(j.mesh, j.design.Solid)); pieces > 0 {
		j.note("the file includes loose pieces that reach no support: %d", pieces)
	}
	return write(w, j.shape, j.design.Solid, j.Smooth)
}

func (j *job) writeSTL(w io.Writer) error {
	return j.writeShape(w, func(w io.Writer, mesh *table.Mesh, solid []bool, smooth bool) error {
		notes, warnings, err := stl.Export(w, mesh, solid, smooth)
		j.notes, j.warnings = append(j.notes, notes...), append(j.warnings, warnings...)
		return err
	})
}

func (j *job) writeOutline(w io.Writer, write shapeWriter) error {
	if j.mesh.Dimension() != 2 {
		return fault.Input("%s is a 3D run, which has no outline; export stl for its shape or png for a picture", j.dir.Path)
	}
	return j.writeShape(w, write)
}
