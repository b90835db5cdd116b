package export

import (
	"cmp"
	"image"
	"image/gif"
	"image/png"
	"io"
	"slices"
	"strings"

	"fvsa/formats/picture"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/field"
	"fvsa/stages/solve"
)

// The default widths of pictures, in pixels.
const (
	PNGWidth = 1200
	GIFWidth = 600
)

// Fields lists what a PNG can show. The first is the default.
var Fields = []string{"design", "sensitivity", "stress", "displacement"}

func (j *job) writePNG(w io.Writer) error {
	name, width := strings.ToLower(cmp.Or(j.Field, Fields[0])), cmp.Or(j.Width, PNGWidth)
	var (
		values []float64
		scale  picture.Scale
		err    error
	)
	switch {
	case !slices.Contains(Fields, name):
		return fault.Input("--field %q is not one of %s", j.Field, strings.Join(Fields, ", "))
	case name == "stress" || name == "displacement":
		values, scale, err = j.solutionField(name == "stress")
	case j.Case != "":
		return fault.Input("--case applies only to --field stress and --field displacement")
	case name == "sensitivity":
		values, scale, err = j.sensitivityField()
	default:
		if j.Smooth {
			j.noteRoughCut()
		}
		return png.Encode(w, j.drawDesign(j.design, width))
	}
	if err != nil {
		return err
	}
	j.noteRoughCut()
	draw := picture.Field
	if j.Smooth {
		draw = picture.SmoothField
	}
	return png.Encode(w, draw(j.shape, j.design.Solid, values, scale, width))
}

func (j *job) drawDesign(t *table.Topology, width int) image.Image {
	if j.Smooth {
		return picture.SmoothDesign(j.shape, t.Solid, width)
	}
	return picture.Densities(j.mesh, t.Solid, t.Density, width)
}

func (j *job) sensitivityField() (values []float64, scale picture.Scale, err error) {
	s, err := j.dir.Sensitivity(j.iteration)
	if err != nil {
		return nil, scale, err
	}
	if j.design.Density != nil {
		j.note("with densities, α is the derivative of the compliance by an element's density")
	}
	return field.Sensitivity(j.mesh, s), field.SensitivityScale(j.mesh, j.design.Solid, s), nil
}

func (j *job) solutionField(stress bool) (values []float64, scale picture.Scale, err error) {
	names := each(j.mesh.Cases, func(c table.LoadCase) string { return c.Name })
	c := slices.Index(names, cmp.Or(j.Case, names[0]))
	if c < 0 {
		return nil, scale, fault.Input("--case %q is not one of the load cases %q", j.Case, names)
	} else if len(names) > 1 && j.Case == "" {
		j.note("this is the load case %q; choose another of %q with --case", names[0], names)
	}
	u, err := j.dir.Displacement(j.iteration)
	if err != nil {
		return nil, scale, err
	}

	m := field.Solution(j.mesh, j.design.Solid, u.Value[c])
	if stress {
		m = field.Stress(j.mesh, j.design.Solid, solve.Stresses(j.model(), j.design, u), c)
	}
	return m.Values, m.Scale, nil
}

// How long a GIF shows a frame, in hundredths of a second.
const frameDelay, lastDelay = 8, 200

// mostPixels bounds the memory for a GIF, whose frames are all held at once.
const mostPixels = 1 << 30

func (j *job) writeGIF(w io.Writer) error {
	var animation gif.GIF
	series, width := j.series(), cmp.Or(j.Width, GIFWidth)
	for _, n := range series {
		if err := j.ctx.Err(); err != nil {
			return err
		}
		topology, err := j.dir.Topology(n)
		if err != nil {
			return err
		}
		frame := j.drawDesign(topology, width).(*image.Paletted)
		if len(frame.Pix)*len(series) > mostPixels {
			return fault.Input("%d frames of %d pixels are too many; raise --every or lower --width",
				len(series), len(frame.Pix))
		}
		animation.Image, animation.Delay = append(animation.Image, frame), append(animation.Delay, frameDelay)
	}
	animation.Delay[len(animation.Delay)-1] = lastDelay
	first := animation.Image[0]
	animation.Config = image.Config{ColorModel: first.Palette, Width: first.Rect.Dx(), Height: first.Rect.Dy()}
	return gif.EncodeAll(w, &animation)
}
