package abaqus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// instantiate puts a copy of a part's blocks at each of its instances, and drops
// the parts.
func (d *deck) instantiate(blocks []*block) (flat []*block) {
	parts := map[string][]*block{}
	var within *block // the open *PART or *INSTANCE
	for _, b := range blocks {
		d.at = b.line
		switch {
		case b.key == "PART":
			within = b
			parts[b.option("NAME")] = nil
		case b.key == "ENDPART" || b.key == "ENDINSTANCE":
			within = nil
		case within != nil && within.key == "PART":
			parts[within.option("NAME")] = append(parts[within.option("NAME")], b)
		case b.key == "INSTANCE":
			content, ok := parts[b.option("PART")]
			if !ok {
				d.fail("no *PART named %q comes before this instance; define it", b.parameters["PART"])
			}
			within, b.instance = b, d.require(b, "NAME")
			flat = append(append(flat, b), d.addInstance(b.instance, content)...)
		default:
			if within != nil {
				b.instance = within.instance
			}
			flat = append(flat, b)
		}
		if d.err != nil {
			return nil
		}
	}
	if within != nil {
		d.at = within.line
		d.fail("%s is never closed; add *END %s", within, within.key)
	}
	if len(d.instances) == 0 && len(parts) > 0 {
		if len(parts) > 1 {
			d.refuse("there are %d parts and no *INSTANCE; add one, to say which is meant", len(parts))
			return nil
		}
		for name, content := range parts {
			flat = append(d.addInstance(name, content), flat...)
		}
	}
	return flat
}

func (d *deck) addInstance(name string, content []*block) (copies []*block) {
	const most = 1000 // names are sought among them one by one
	if d.instanceNamed(name) != "" {
		d.fail("two instances are named %q; rename one", name)
	} else if len(d.instances) == most {
		d.fail("there are more than %d instances; merge some into one part", most)
	}
	d.instances = append(d.instances, name)
	for _, b := range content {
		d.afford(1 + len(b.data))
		own := *b
		own.instance = name
		copies = append(copies, &own)
	}
	return copies
}

// instanceNamed is the instance's own spelling of a name, or empty.
func (d *deck) instanceNamed(name string) string {
	name = normalise(name)
	for _, instance := range d.instances {
		if normalise(instance) == name {
			return instance
		}
	}
	return ""
}

// separateTags makes the tags unique where instances reuse them, by adding a
// round number for each instance.
func (d *deck) separateTags(c *catalogue) {
	if len(d.instances) == 0 || len(slices.Compact(slices.Sorted(slices.Values(c.tags)))) == len(c.tags) {
		return
	}
	step, largest := int64(10), slices.Max(c.tags)
	if largest >= 1e15 {
		d.refuse("%s %d has too large a number for a deck with several instances; renumber it", c.noun, largest)
		return
	}
	for step <= largest {
		step *= 10
	}
	offsets := map[string]int64{"": step * int64(len(d.instances))}
	for i, instance := range d.instances {
		offsets[instance] = step * int64(i)
	}
	for id, n := range c.numbers {
		c.tags[id] += offsets[n.instance]
	}
	d.note("%s numbers repeat, so they go up by %d from each instance to the next, and then to the assembly",
		c.noun, step)
}

// readPlacement moves the instance: by a shift, and then by a turn, in degrees,
// about the axis through two points.
func (d *deck) readPlacement(b *block) {
	for r := range d.rows(b, 7) {
		from := d.vector(r)
		move := func(p vector) vector { return r3.Add(p, from) }
		if len(r) > 3 {
			axis := r3.Sub(d.vector(r.from(3)), from)
			if r3.Norm(axis) < tiny {
				d.fail("the axis of rotation has no length; give two different points")
				return
			}
			turn := r3.NewRotation(d.number(r.at(6))*math.Pi/180, axis)
			move = func(p vector) vector { return r3.Add(from, turn.Rotate(r3.Sub(p, from))) }
		}
		if !d.afford(len(d.part.Nodes)) {
			return
		}
		d.placements[b.instance] = append(d.placements[b.instance], move)
		for i, n := range d.nodes.numbers {
			if position := &d.part.Nodes[i].Position; n.instance == b.instance {
				*position = toArray(move(toVector(*position)))
			}
		}
	}
}

func (d *deck) readSystem(b *block) {
	for range d.rows(b, anyWidth) {
		d.fail("*SYSTEM is not supported; give the nodes in global coordinates")
	}
}
