package mesh

import (
	"cmp"
	"math"
	"slices"

	"fvsa/formats/part"
	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
	"fvsa/stages/internal/element"
)

// assignMaterials gives each element the mesh file's material, then whatever
// [material] sets, then whatever its zones set.
func (b *builder) assignMaterials() error {
	if err := b.choosePhysics(); err != nil {
		return err
	}
	p, elements := b.Problem, b.Mesh.Elements
	inherits := len(b.part.Materials) > 0 && b.uses("materials")
	var materials []table.Material
	if inherits {
		materials = slices.Clone(b.part.Materials)
		if p.Material.Properties != (problem.Properties{}) || p.Mesh.Thickness != nil {
			b.note("the problem file's material constants and thickness, where given, replace those of the mesh file")
		}
	} else {
		b.fillMaterialDefaults()
	}
	for e := range elements {
		elements[e].Material = int32(len(materials))
		if inherits && b.part.Elements[e].Material >= 0 {
			elements[e].Material = b.part.Elements[e].Material
		}
	}
	materials = append(materials, table.Material{Name: "default", Poisson: 0.3, Thickness: 1})
	for i := range materials {
		materials[i] = b.changed(materials[i], p.Material.Properties, p.Mesh.Thickness)
	}
	for i, zone := range p.Material.Zones {
		key := entry("material.zone", i)
		selected, err := b.selectElements(key, zone.Selector)
		if err != nil {
			return err
		}
		successor := map[int32]int32{}
		for _, e := range selected {
			old := elements[e].Material
			if _, known := successor[old]; !known {
				m := b.changed(materials[old], zone.Properties, zone.Thickness)
				m.Name = cmp.Or(zone.Group, key)
				successor[old], materials = int32(len(materials)), append(materials, m)
			}
			elements[e].Material = successor[old]
		}
	}
	return b.keepUsedMaterials(materials)
}

// choosePhysics fills in model.physics and refuses keys that it would ignore.
func (b *builder) choosePhysics() error {
	p := b.Problem
	ofFile := physicsOf(b.part)
	p.Model.Physics = cmp.Or(p.Model.Physics, ofFile)
	if p.Model.Physics != ofFile && len(b.part.Materials)+len(b.part.Fixed)+len(b.part.Cases) > 0 {
		p.Mesh.Ignore = []string{"materials", "supports", "loads"}
		b.note("the mesh file describes %s and model.physics is %s, so only its geometry and sets are used",
			ofFile, p.Model.Physics)
	}
	if b.part.Axisymmetric {
		p.Model.Plane = cmp.Or(p.Model.Plane, "axisymmetric")
	}
	if p.Model.Plane != "" && (b.dimension == 3 || b.heat() && !b.axisymmetric()) {
		return fault.Input("model.plane applies only to elasticity in 2D, or as axisymmetric to heat; remove it")
	}
	if b.axisymmetric() && b.bounds.low[0] < -b.tolerance {
		return fault.Input("the model is axisymmetric, so x is the radius, but the mesh reaches x = %g; move it to x ≥ 0",
			b.bounds.low[0])
	}
	everywhere := []problem.Zone{{Properties: p.Material.Properties, Thickness: p.Mesh.Thickness}}
	for i, zone := range append(everywhere, p.Material.Zones...) {
		key, thickness := "material", "mesh.thickness"
		if i > 0 {
			key = entry("material.zone", i-1)
			thickness = key + ".thickness"
		}
		switch {
		case zone.Thickness != nil && b.dimension == 3:
			return fault.Input("%s applies only in 2D; remove it", thickness)
		case zone.Thickness != nil && b.axisymmetric():
			return fault.Input("%s does not apply to an axisymmetric model; remove it", thickness)
		case (zone.Young == nil) != (zone.Poisson == nil) && b.inheritsModuli():
			return fault.Input("%s has only one of young and poisson, but the mesh file has an anisotropic material; "+
				"give both to replace it", key)
		case zone.Conductivity != nil && !b.heat():
			return fault.Input(`%s.conductivity applies only to heat; remove it, or set model.physics = "heat"`, key)
		case (zone.Young != nil || zone.Poisson != nil) && b.heat():
			return fault.Input(`%s has young or poisson, but model.physics is "heat"; give conductivity instead`, key)
		}
	}
	return nil
}

// lawOf is the law that a part's first material or its element types imply, if any.
func lawOf(p *part.Part) table.Law {
	if len(p.Materials) > 0 {
		return p.Materials[0].Law
	}
	return p.Law
}

func physicsOf(p *part.Part) string {
	if lawOf(p) == table.Conduction {
		return "heat"
	}
	return "elasticity"
}

func (b *builder) heat() bool { return b.Problem.Model.Physics == "heat" }

func (b *builder) axisymmetric() bool { return b.Problem.Model.Plane == "axisymmetric" }

func (b *builder) inheritsModuli() bool {
	return b.uses("materials") &&
		slices.ContainsFunc(b.part.Materials, func(m table.Material) bool { return m.Moduli != [21]float64{} })
}

func (b *builder) fillMaterialDefaults() {
	p := b.Problem
	if b.dimension == 2 && !b.axisymmetric() {
		p.Mesh.Thickness = cmp.Or(p.Mesh.Thickness, new(1.0))
	}
	if b.heat() {
		p.Material.Conductivity = cmp.Or(p.Material.Conductivity, new(1.0))
		return
	}
	if p.Material.Young == nil {
		b.note("material.young is not given: using 1")
	}
	p.Material.Young, p.Material.Poisson = cmp.Or(p.Material.Young, new(1.0)), cmp.Or(p.Material.Poisson, new(0.3))
	if lawOf(b.part) == table.PlaneStrain {
		p.Model.Plane = cmp.Or(p.Model.Plane, "strain")
	} else if b.dimension == 2 {
		p.Model.Plane = cmp.Or(p.Model.Plane, "stress")
	}
}

// changed is m under the problem's law, with the constants that are given.
func (b *builder) changed(m table.Material, to problem.Properties, thickness *float64) table.Material {
	m.Young, m.Poisson = *cmp.Or(to.Young, &m.Young), *cmp.Or(to.Poisson, &m.Poisson)
	m.Conductivity, m.Thickness = *cmp.Or(to.Conductivity, &m.Conductivity), *cmp.Or(thickness, &m.Thickness)
	m.Density, m.Axisymmetric = *cmp.Or(to.Density, &m.Density), b.axisymmetric()
	if to.Young != nil || to.Conductivity != nil {
		m.Moduli, m.Conductivities = [21]float64{}, [3]float64{}
	}
	if m.Axisymmetric {
		m.Thickness = 1
	}
	switch plane := b.Problem.Model.Plane; {
	case b.heat():
		m.Law, m.Young, m.Poisson = table.Conduction, 0, 0
	case b.dimension == 3:
		m.Law = table.Elastic3D
	case plane == "strain" || m.Axisymmetric:
		m.Law = table.PlaneStrain
	case plane == "stress" || m.Law == "":
		m.Law = table.PlaneStress
	}
	return m
}

// formulationOf is an element's own, unless the problem asks for full integration.
func (b *builder) formulationOf(e int, law table.Law) table.Formulation {
	if len(b.part.Elements) == 0 {
		return meshdata.Full
	}
	f, settings := element.Effective(b.Mesh.Elements[e].Kind, law, b.part.Elements[e].Formulation), &b.Problem.Mesh
	if f != meshdata.Full && settings.Integration == "full" {
		b.overIntegrated = true
		return meshdata.Full
	} else if f != meshdata.Full {
		settings.Integration = "standard"
	}
	return f
}

// keepUsedMaterials checks and tabulates the materials that elements have, once
// for each formulation, and brings the thickness or circumference into the volumes.
func (b *builder) keepUsedMaterials(materials []table.Material) error {
	type variant struct {
		material    int32
		formulation table.Formulation
	}
	newID := map[variant]int32{}
	for id := range b.Mesh.Elements {
		e := &b.Mesh.Elements[id]
		m := &materials[e.Material]
		v := variant{e.Material, b.formulationOf(id, m.Law)}
		if _, known := newID[v]; !known {
			switch {
			case !(m.Young > 0 || m.Conductivity > 0):
				return fault.Input("%s has no material; give it a section in the mesh file, or a material.zone",
					b.nameElement(int32(id)))
			case m.Poisson >= 0.5 && m.Law != table.PlaneStress:
				return fault.Input("material %q has poisson = %g, which is infinitely stiff in 3D and in plane strain; "+
					"material.poisson must be above -1 and below 0.5, such as 0.49", m.Name, m.Poisson)
			}
			m.Formulation, newID[v] = v.formulation, int32(len(b.Mesh.Materials))
			b.Mesh.Materials = append(b.Mesh.Materials, *m)
		}
		e.Material = newID[v]
		if e.Volume *= m.Thickness; m.Axisymmetric {
			e.Volume *= 2 * math.Pi * e.Centroid[0]
		}
	}
	if b.overIntegrated {
		b.note(`mesh.integration is "full", so the result will be stiffer in bending than the elements' own types give`)
	}
	return nil
}
