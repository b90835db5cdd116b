package loader

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/meshdata"
	"fvsa/internal/solver"
)

// Describe writes the problem's size, contents and cost, for a person to check.
func (l *Loaded) Describe(w io.Writer) error {
	var text strings.Builder
	row := func(label, format string, args ...any) {
		fmt.Fprintf(&text, "%-10s %s\n", label, fmt.Sprintf(format, args...))
	}
	m, p, free := l.Mesh, l.Problem, dofmap.Unknowns(l.Mesh)
	row("elements", "%s", countKinds(m))
	row("nodes", "%s", counted(len(m.Nodes)))
	row("dofs", "%s free, %s fixed", counted(free), counted(dofmap.Size(m)-free))
	if len(m.Constraints) > 0 {
		row("joints", "%s equations, %s motions of reference nodes", counted(len(m.Constraints)), counted(len(m.References)))
	}
	for _, material := range m.Materials {
		row("material", "%s: %s", material.Name, describeMaterial(material, m.Dimension()))
	}
	for _, c := range m.Cases {
		row("load case", "%s: %s, weight %g", c.Name, describeCase(c, m), c.Weight)
	}
	var total, solid float64
	var frozen [3]float64
	for e, element := range m.Elements {
		total += element.Volume
		frozen[element.Frozen] += element.Volume
		if l.Topology.Solid[e] {
			solid += element.Volume
		}
	}
	target := fmt.Sprint(p.Update.Volume)
	if p.Objective.Kind == meshdata.KindVolume {
		target = "the least"
	}
	for i, r := range m.Responses {
		label, words := describeResponse(m, i, r)
		row(label, "%s", words)
	}
	row("volume", "from %.4g to %s of %.6g; frozen: %.4g solid, %.4g void",
		solid/total, target, total, frozen[table.FrozenSolid]/total, frozen[table.FrozenVoid]/total)
	row("method", "%s, filter radius %g", p.Sensitivity.Method, *p.Filter.Radius)
	row("solver", "%s", cmp.Or(p.Solver.Method, solver.Direct))
	row("memory", "about %s", humanize.Bytes(l.Memory))
	row("disk", "about %s an iteration, and %s if it takes all %s", humanize.Bytes(l.DiskPerIteration),
		humanize.Bytes(l.DiskPerIteration*uint64(p.Update.MaxIterations)), counted(p.Update.MaxIterations))
	_, err := io.WriteString(w, text.String())
	return err
}

func describeResponse(m *table.Mesh, i int, r table.Response) (label, words string) {
	switch label, words = "limit", fmt.Sprintf("%s at most %g", r.Kind, r.Limit); {
	case i == 0:
		label, words = "objective", r.Kind
	case !meshdata.IsLimit(m, i):
		return "modes", fmt.Sprintf("the lowest %d", meshdata.ModeCount(m))
	case r.Kind == meshdata.KindFrequency:
		words = fmt.Sprintf("frequency at least %g", r.Limit)
	}
	if r.Members != nil {
		noun := map[bool]string{true: "element", false: "node"}[r.Kind == meshdata.KindStress]
		words += fmt.Sprintf(", on %s %s(s)", counted(len(r.Members)), noun)
	}
	if r.Case != meshdata.EveryCase && len(m.Cases) > 1 {
		words += ", in load case " + m.Cases[r.Case].Name
	}
	return label, words
}

func counted(n int) string { return humanize.Comma(int64(n)) }

func countKinds(m *table.Mesh) string {
	counts := map[table.Kind]int{}
	for e := range m.Elements {
		counts[m.Elements[e].Kind]++
	}
	var words []string
	for _, kind := range slices.Sorted(maps.Keys(counts)) {
		words = append(words, fmt.Sprint(counted(counts[kind]), " ", kind))
	}
	return strings.Join(words, ", ")
}

func describeMaterial(m table.Material, dimension int) string {
	text := fmt.Sprintf("%s, young %g, poisson %g", m.Law, m.Young, m.Poisson)
	if m.Law == table.Conduction {
		text = fmt.Sprintf("conductivity %g", m.Conductivity)
	}
	if m.Moduli != [21]float64{} {
		text = fmt.Sprintf("%s, anisotropic, young %g along its first axis", m.Law, m.Young)
	} else if m.Conductivities != [3]float64{} {
		text = fmt.Sprintf("conductivities %g", m.Conductivities)
	}
	if m.Axisymmetric {
		text = "axisymmetric, " + strings.TrimPrefix(text, string(m.Law)+", ")
	} else if dimension == 2 {
		text += fmt.Sprintf(", thickness %g", m.Thickness)
	}
	if m.Density != 0 {
		text += fmt.Sprintf(", density %g", m.Density)
	}
	if m.Formulation != "" {
		text += fmt.Sprintf(", %s elements", m.Formulation)
	}
	return text
}

func describeCase(c table.LoadCase, m *table.Mesh) string {
	var words []string
	add := func(count int, format string) {
		if count > 0 {
			words = append(words, fmt.Sprintf(format, counted(count)))
		}
	}
	add(len(c.Loads), "total "+resultant(c, m.DofsPerNode())+" on %s dofs")
	add(len(c.BodyLoads), "%s loads on the mass of elements")
	add(len(c.Temperatures), "thermal strain at %s nodes")
	add(len(c.Films), "films on %s sides")
	moved := len(slices.DeleteFunc(slices.Clone(c.Constraints), func(own table.Constraint) bool { return own.Value == 0 }))
	add(moved, "%s prescribed values")
	add(len(c.Constraints)-moved, "%s supports of its own")
	return cmp.Or(strings.Join(words, ", "), "no load")
}

// resultant sums a case's loads along each axis.
func resultant(c table.LoadCase, axes int) string {
	sum, scale := make([]float64, axes), 0.0
	for _, load := range c.Loads {
		sum[int(load.Dof)%axes] += load.Value
		scale += max(load.Value, -load.Value)
	}
	words := make([]string, axes)
	for axis, value := range sum {
		if max(value, -value) < 1e-12*scale {
			value = 0 // loads that balance, but for rounding
		}
		words[axis] = fmt.Sprintf("%.6g", value)
	}
	return "[" + strings.Join(words, ", ") + "]"
}
