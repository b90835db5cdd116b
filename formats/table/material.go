package table

import (
	"cmp"
	"fmt"
	"slices"

	"fvsa/internal/frame"
	"fvsa/internal/meshdata"
)

// A property is some columns of mesh/materials that the first release lacked.
// They are written only if some material has a value in one of them.
type property struct {
	names  []string
	values func(*Material) []*float64
}

func numbered(prefix string, count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprint(prefix, i+1))
	}
	return names
}

func addresses(arrays ...[]float64) (pointers []*float64) {
	for _, values := range arrays {
		for i := range values {
			pointers = append(pointers, &values[i])
		}
	}
	return pointers
}

func moduliNames() (names []string) {
	for row := 1; row <= 6; row++ {
		names = append(names, numbered(fmt.Sprint("modulus_", row), row)...)
	}
	return names
}

var properties = []property{
	{[]string{"density"}, func(m *Material) []*float64 { return []*float64{&m.Density} }},
	{numbered("expansion_", 3), func(m *Material) []*float64 { return addresses(m.Expansion[:]) }},
	{numbered("conductivity_", 3), func(m *Material) []*float64 { return addresses(m.Conductivities[:]) }},
	{moduliNames(), func(m *Material) []*float64 { return addresses(m.Moduli[:]) }},
	{
		[]string{"a_x", "a_y", "a_z", "b_x", "b_y", "b_z"},
		func(m *Material) []*float64 { return addresses(m.Orientation.A[:], m.Orientation.B[:]) },
	},
}

// formulations are those that a table may name. The first stands for meshdata.Full.
var formulations = []Formulation{
	"full", meshdata.Reduced, meshdata.Incompatible, meshdata.ReducedCalculiX, meshdata.IncompatibleCalculiX,
}

func addedMaterialColumns(materials []Material) (columns []frame.Column) {
	if slices.ContainsFunc(materials, func(m Material) bool { return m.Formulation != meshdata.Full }) {
		columns = append(columns, field("formulation", materials, func(m *Material) string {
			return string(cmp.Or(m.Formulation, formulations[0]))
		}))
	}
	flag := func(name string, value func(*Material) bool) {
		if c := field(name, materials, value); slices.Contains(c.Values.([]bool), true) {
			columns = append(columns, c)
		}
	}
	flag("axisymmetric", func(m *Material) bool { return m.Axisymmetric })
	for _, p := range properties {
		if slices.ContainsFunc(materials, func(m Material) bool {
			return slices.ContainsFunc(p.values(&m), func(value *float64) bool { return *value != 0 })
		}) {
			for i, name := range p.names {
				columns = append(columns, field(name, materials, func(m *Material) float64 { return *p.values(m)[i] }))
			}
		}
	}
	flag("cylindrical", func(m *Material) bool { return m.Orientation.Cylindrical })
	return columns
}

func readAddedMaterialColumns(r *reader, materials []Material) {
	for _, p := range properties {
		for column, name := range p.names {
			for i, value := range optional(r, r.floats, name) {
				*p.values(&materials[i])[column] = value
			}
		}
	}
	rings, cylindrical := optional(r, r.bools, "axisymmetric"), optional(r, r.bools, "cylindrical")
	for i, name := range optional(r, r.strings, "formulation") {
		m := &materials[i]
		m.Axisymmetric, m.Orientation.Cylindrical = rings[i], cylindrical[i]
		if name != string(formulations[0]) {
			m.Formulation = Formulation(name)
		}
		switch {
		case name != "" && !slices.Contains(formulations, Formulation(name)):
			r.fail("material %d has the formulation %q: use one of %q", i, name, formulations)
		case rings[i] != rings[0] || rings[i] && m.Law != PlaneStrain && m.Law != Conduction:
			r.fail("material %d is wrongly axisymmetric, or not: all or none must be, with the law %s or %s",
				i, PlaneStrain, Conduction)
		case m.Moduli != [21]float64{} && !meshdata.AreStable(m.Moduli), m.Density < 0,
			m.Conductivities != [3]float64{} && slices.Min(m.Conductivities[:]) <= 0:
			r.fail("material %d is not physical: its moduli must be positive definite, "+
				"and its density and conductivities positive", i)
		case meshdata.IsDegenerate(m.Orientation):
			r.fail("the points a and b of material %d give no axes: move one of them", i)
		}
	}
}
