package loader

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"fvsa/formats/table"
)

// Describe writes the problem's size, contents and cost, for a person to check.
func (l *Loaded) Describe(w io.Writer) error {
	var text strings.Builder
	row := func(label, format string, args ...any) {
		fmt.Fprintf(&text, "%-10s %s\n", label, fmt.Sprintf(format, args...))
	}
	m, p := l.Mesh, l.Problem
	row("elements", "%s", countKinds(m))
	row("nodes", "%s", counted(len(m.Nodes)))
	row("dofs", "%s free, %s fixed", counted(m.Dofs()-len(m.Supports)), counted(len(m.Supports)))
	for _, material := range m.Materials {
		row("material", "%s: %s", material.Name, describeMaterial(material, m.Dimension()))
	}
	for _, c := range m.Cases {
		row("load case", "%s: total %s on %s dofs, weight %g", c.Name, resultant(c, m.DofsPerNode()), counted(len(c.Loads)), c.Weight)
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
	row("volume", "from %.4g to %g of %.6g; frozen: %.4g solid, %.4g void",
		solid/total, p.Update.Volume, total, frozen[table.FrozenSolid]/total, frozen[table.FrozenVoid]/total)
	row("method", "%s, filter radius %g", p.Sensitivity.Method, *p.Filter.Radius)
	row("memory", "about %s", humanize.Bytes(l.Memory))
	row("disk", "about %s an iteration, and %s if it takes all %s", humanize.Bytes(l.DiskPerIteration),
		humanize.Bytes(l.DiskPerIteration*uint64(p.Update.MaxIterations)), counted(p.Update.MaxIterations))
	_, err := io.WriteString(w, text.String())
	return err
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
	if dimension == 2 {
		text += fmt.Sprintf(", thickness %g", m.Thickness)
	}
	return text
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
