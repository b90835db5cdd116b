package abaqus

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"fvsa/formats/internal/groups"
)

// A catalogue finds nodes, or elements, by their numbers and by their sets.
type catalogue struct {
	noun    string
	numbers []number
	tags    []int64 // the numbers, made unique over all instances
	index   map[number]int32
	sets    map[string]*set // by key
}

// A number is a tag within an instance.
type number struct {
	instance string
	tag      int64
}

type set struct {
	label
	ids      []int32
	repeats  map[int32]float64 // how many more times than once a member is listed
	unsorted bool              // the deck asks to keep an order that ids has lost
}

// A label is the name of a set or surface as the deck first spells it.
type label struct {
	name     string
	instance string
	internal bool // made by a preprocessor for its own use
}

func newCatalogue(noun string) *catalogue {
	return &catalogue{noun: noun, index: map[number]int32{}, sets: map[string]*set{}}
}

func (c *catalogue) add(d *deck, tag int64) int32 {
	n := number{d.scope, tag}
	if _, repeated := c.index[n]; repeated {
		d.fail("%s %d is defined twice; give each %[1]s its own number", c.noun, tag)
	}
	c.index[n] = int32(len(c.tags))
	c.numbers, c.tags = append(c.numbers, n), append(c.tags, tag)
	return c.index[n]
}

// scopes are where a name or number is sought: in the current instance and then
// outside it, or outside and then in the only instance.
func (d *deck) scopes() [2]string {
	if d.scope == "" && len(d.instances) == 1 {
		return [2]string{"", d.instances[0]}
	}
	return [2]string{d.scope, ""}
}

func (c *catalogue) find(d *deck, tag int64) (id int32, ok bool) {
	for _, scope := range d.scopes() {
		if id, ok = c.index[number{scope, tag}]; ok {
			break
		}
	}
	return id, ok
}

func (c *catalogue) byTag(d *deck, tag int64) int32 {
	id, ok := c.find(d, tag)
	if !ok {
		d.fail("%s %d is not defined; add it, or correct the number", c.noun, tag)
	}
	return id
}

// key tells names apart. A part and its assembly may each have a Set-1, and
// from outside the part's is called Instance.Set-1.
func key(name, instance string) string {
	if instance != "" {
		return normalise(instance + "." + name)
	}
	return normalise(name)
}

// seek finds a name in the scopes, or returns nil.
func seek[T any](d *deck, named map[string]*T, name string) *T {
	scopes := d.scopes()
	return cmp.Or(named[key(name, scopes[0])], named[key(name, scopes[1])])
}

// lookUp is seek for a name that must be there.
func lookUp[T any](d *deck, named map[string]*T, noun, name string) *T {
	if found := seek(d, named, name); found != nil {
		return found
	}
	known := slices.Sorted(maps.Keys(named))
	d.fail("the %s %.80q is not defined; those known here are %.400s", noun, name, "["+strings.Join(known, ", ")+"]")
	return new(T)
}

// setFor returns the set that a parameter names, to add to. Without that
// parameter it returns a set that nothing can name.
func (c *catalogue) setFor(b *block, parameter string) *set {
	name := b.parameters[parameter]
	if name == "" {
		return &set{}
	}
	key := key(name, b.instance)
	if c.sets[key] == nil {
		c.sets[key] = &set{label: label{name, b.instance, b.has("INTERNAL")}}
	}
	return c.sets[key]
}

// members is what a field names: a tag, Instance.tag or a set. It is empty after an error.
func (c *catalogue) members(d *deck, field string) (s *set) {
	digits := field
	if dot := strings.LastIndexByte(field, '.'); dot > 0 {
		if instance := d.instanceNamed(field[:dot]); instance != "" {
			defer func(scope string) { d.scope = scope }(d.scope)
			d.scope, digits = instance, field[dot+1:]
		}
	}
	if tag, err := strconv.ParseInt(digits, 10, 64); err == nil {
		s = &set{ids: []int32{c.byTag(d, tag)}}
	} else {
		s = lookUp(d, c.sets, c.noun+" set", field)
	}
	if !d.afford(len(s.ids)) {
		return &set{}
	}
	return s
}

// resolve lists the members of what a field names, once each.
func (c *catalogue) resolve(d *deck, field string) []int32 { return c.members(d, field).ids }

// generate lists the tags first, first+step, … last that exist.
func (c *catalogue) generate(d *deck, r row) (ids []int32) {
	first, last, step := d.integer(r[0]), d.integer(r.at(1)), int64(1)
	if len(r) > 2 {
		step = d.integer(r[2])
	}
	if len(r) > 3 || step == 0 || last < first {
		d.fail("GENERATE needs a first number, a last one no smaller, and a positive step")
		return nil
	}
	steps := (last - first) / step
	if !d.afford(int(min(steps, int64(len(c.tags))))) {
		return nil
	}
	if steps < int64(len(c.tags)) {
		for i := range steps + 1 {
			if id, ok := c.find(d, first+i*step); ok {
				ids = append(ids, id)
			}
		}
		return ids
	}
	for id, n := range c.numbers { // shorter than the range
		if found, ok := c.find(d, n.tag); ok && int(found) == id && first <= n.tag && n.tag <= last &&
			(n.tag-first)%step == 0 {
			ids = append(ids, found)
		}
	}
	return ids
}

func (d *deck) readElementSet(b *block) { d.elements.readSet(d, b, "ELSET", nil) }

func (d *deck) readNodeSet(b *block) {
	var nodes []int32
	if b.has("ELSET") {
		for _, c := range d.elements.resolve(d, b.parameters["ELSET"]) {
			nodes = append(nodes, d.cells[c].nodes...)
		}
	}
	d.nodes.readSet(d, b, "NSET", groups.Unique(nodes))
}

// readSet adds ids, and the members on the block's data lines, to its set.
func (c *catalogue) readSet(d *deck, b *block, parameter string, ids []int32) {
	d.require(b, parameter)
	if b.has("INSTANCE") {
		if d.scope = d.instanceNamed(b.parameters["INSTANCE"]); d.scope == "" {
			d.fail("there is no instance named %.80q; correct the name", b.parameters["INSTANCE"])
		}
	}
	repeats := map[int32]float64{}
	for r := range d.rows(b, anyWidth) {
		if b.has("GENERATE") {
			ids = append(ids, c.generate(d, r)...)
			continue
		}
		for _, field := range r {
			if field != "" && d.err == nil {
				listed := c.members(d, field)
				ids = append(ids, listed.ids...)
				addRepeats(repeats, listed.repeats)
			}
		}
	}
	if s := c.setFor(b, parameter); d.afford(len(s.ids)) {
		s.unsorted = s.unsorted || b.has("UNSORTED")
		s.add(ids, repeats)
	}
}

// add takes in more members, and their repeats.
func (s *set) add(ids []int32, repeats map[int32]float64) {
	addRepeats(repeats, s.repeats)
	ids = append(ids, s.ids...)
	slices.Sort(ids)
	for i := 1; i < len(ids); i++ {
		if ids[i] == ids[i-1] {
			repeats[ids[i]]++
		}
	}
	s.ids, s.repeats = groups.Unique(ids), repeats
}

func addRepeats(sum, repeats map[int32]float64) {
	const most = 1e9 // a few short lines can double them over and over
	for id, n := range repeats {
		sum[id] = min(sum[id]+n, most)
	}
}
