package quality

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"

	"fvsa/pipeline/internal/rundir"
)

// runGmsh saves a geometry as STEM.geo and meshes it into STEM.msh.
func runGmsh(ctx context.Context, stem, geometry string) error {
	if err := rundir.WriteBytes(stem+".geo", []byte(geometry)); err != nil {
		return err
	}
	messages, err := exec.CommandContext(ctx, "gmsh", "-3", "-v", "2", stem+".geo", "-o", stem+".msh").CombinedOutput()
	if errors.Is(err, exec.ErrNotFound) {
		return errors.New("the random problems need the gmsh program, which is not on the PATH; " +
			"install it (apt-get install gmsh), or run only the suite with -part suite")
	} else if err != nil {
		return fmt.Errorf("gmsh could not mesh %s.geo: %w\n%s", stem, err, messages)
	}
	return nil
}

// geometry describes the part to Gmsh.
func (d *draft) geometry() string {
	var geo strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&geo, format+"\n", args...) }
	body := map[int]string{2: "Surface", 3: "Volume"}[d.dimension]
	block := func(tag int, b box) {
		if x, y := b[0][0], b[0][1]; d.dimension == 2 {
			line("Rectangle(%d) = {%d, %d, 0, %d, %d};", tag, x, y, b[1][0]-x, b[1][1]-y)
		} else {
			line("Box(%d) = {%d, %d, 0, %d, %d, %d};", tag, x, y, b[1][0]-x, b[1][1]-y, d.size[2])
		}
	}
	subtract := fmt.Sprintf("BooleanDifference{ %s{1}; Delete; }{ %[1]s{2}; Delete; }", body)

	line(`SetFactory("OpenCASCADE");`)
	block(1, box{{}, d.size})
	for _, cut := range d.cuts {
		block(2, cut)
		line("%s", subtract)
	}
	for _, hole := range d.holes {
		r := (hole[1][0] - hole[0][0]) / 2
		if x, y := hole[0][0]+r, hole[0][1]+r; d.dimension == 2 {
			line("Disk(2) = {%d, %d, 0, %d};", x, y, r)
		} else {
			line("Cylinder(2) = {%d, %d, 0, 0, 0, %d, %d};", x, y, d.size[2], r)
		}
		line("%s", subtract)
	}
	// Each patch is imprinted on the part, so that the mesh has nodes on its outline.
	for i, patch := range d.patches {
		if slices.Index(d.patches, patch) < i {
			continue
		}
		line("tag = newp; Point(tag) = {%d, %d, %d};", patch[0][0], patch[0][1], patch[0][2])
		entities := []string{"Point", "Curve", "Surface"}
		for axis := range 3 {
			var along point
			if along[axis] = patch[1][axis] - patch[0][axis]; along[axis] > 0 {
				line("swept[] = Extrude {%d, %d, %d} { %s{tag}; }; tag = swept[1];",
					along[0], along[1], along[2], entities[0])
				entities = entities[1:]
			}
		}
		line("BooleanFragments{ %s{:}; Delete; }{ %s{tag}; Delete; }", body, entities[0])
	}
	line(`Physical %s("part") = %[1]s{:};`, body)
	line("Mesh.MeshSizeMin = 1;\nMesh.MeshSizeMax = 1;")
	if d.meshKind == quadrilaterals {
		line("Mesh.RecombineAll = 1;")
	}
	return geo.String()
}
