package abaqus

import (
	"maps"
	"slices"

	"fvsa/formats/table"
)

func (d *deck) readInitialTemperatures(b *block) {
	if d.heated {
		d.readNodalTemperatures(b, d.initial)
	}
}

func (d *deck) readTemperatures(b *block) {
	if d.renews(b) && d.cooled != d.period+1 {
		d.cooled = d.period + 1
		clear(d.temperatures)
	}
	d.readNodalTemperatures(b, d.temperatures)
}

func (d *deck) readNodalTemperatures(b *block, into map[int32]float64) {
	for r := range d.rows(b, 4) {
		if d.number(r.at(2)) != 0 || d.number(r.at(3)) != 0 {
			d.fail("a gradient of temperature through a shell would bend it; give one value, or use solid elements")
		}
		value := d.number(r.at(1))
		for _, node := range d.nodes.resolve(d, r[0]) {
			into[node] = value
		}
	}
}

// currentRises lists the nodes that are not at their initial temperature. In a
// perturbation step of Abaqus, the values are changes already.
func (d *deck) currentRises() (rises []table.Temperature) {
	if d.calculix && d.step != nil && d.step.has("PERTURBATION") && len(d.temperatures) > 0 {
		d.note("CalculiX applies the *TEMPERATURE of a perturbation step only in the steps after it")
		return nil
	}
	for _, node := range slices.Sorted(maps.Keys(d.temperatures)) {
		rise := d.temperatures[node]
		if d.general == nil {
			rise -= d.initial[node]
		}
		if rise != 0 && d.used[node] {
			rises = append(rises, table.Temperature{Node: node, Rise: rise})
		}
	}
	return rises
}
