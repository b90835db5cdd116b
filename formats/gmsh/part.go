package gmsh

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"fvsa/formats/internal/groups"
	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
)

func (f *file) part() (*part.Part, error) {
	dimension, memberships := 0, 0
	for _, c := range f.cells {
		dimension = max(dimension, c.shape.dimension)
		memberships += len(c.physicals) * len(c.nodes)
	}
	if dimension < 2 {
		return nil, fault.Input("%s: no surface or volume elements; mesh with -2 or -3, and give the body "+
			"a Physical Surface or Volume, as Gmsh saves only physical groups once there are any", f.name)
	}
	if memberships > groups.MaxMembers {
		return nil, fault.Input("%s: its physical groups list more than %d nodes in all; define fewer",
			f.name, groups.MaxMembers)
	}
	p := &part.Part{Nodes: f.nodes}
	members := f.collect(p, dimension)
	if err := f.checkTags(p.Elements); err != nil {
		return nil, err
	}
	p.Groups = f.nameGroups(members)
	for _, gmshType := range slices.Sorted(maps.Keys(complete)) {
		s := complete[gmshType]
		if s.dimension == dimension && slices.ContainsFunc(f.cells, func(c cell) bool { return c.shape == s }) {
			p.Notes = append(p.Notes, fmt.Sprintf("%s: %d-node elements are read as %s, without the nodes "+
				"inside them and their faces, so the result will be slightly stiffer", f.name, s.nodes, s.kind))
		}
	}
	return p, nil
}

// collect adds the cells of the given dimension to the part, each once, and
// returns what each physical group holds.
func (f *file) collect(p *part.Part, dimension int) map[id]*part.Group {
	members := map[id]*part.Group{}
	// Version 2 repeats an element, under a new tag, for each further group.
	seen := map[groups.Key]int32{}
	for _, c := range f.cells {
		addition := part.Group{Nodes: c.nodes}
		switch c.shape.dimension {
		case dimension:
			key := groups.KeyOf(c.nodes)
			index, repeated := seen[key]
			if !repeated {
				index = int32(len(p.Elements))
				seen[key] = index
				p.Elements = append(p.Elements, c.element())
			}
			addition.Elements = []int32{index}
		case dimension - 1:
			addition.Facets = [][]int32{c.nodes}
		}
		for _, tag := range c.physicals {
			if tag == 0 {
				continue
			}
			group := id{c.shape.dimension, max(tag, -tag)} // the sign is an orientation
			if members[group] == nil {
				members[group] = &part.Group{}
			}
			extend(members[group], &addition)
		}
	}
	return members
}

// element integrates a wedge as Abaqus and CalculiX do, so that an exported deck
// gives the same answer.
func (c cell) element() part.Element {
	e := part.Element{Kind: c.shape.kind, Tag: c.tag, Nodes: c.nodes, Material: -1}
	if e.Kind == table.Wedge6 || e.Kind == table.Wedge15 {
		e.Formulation = meshdata.Reduced
	}
	return e
}

func extend(g, by *part.Group) {
	g.Nodes = append(g.Nodes, by.Nodes...)
	g.Facets = append(g.Facets, by.Facets...)
	g.Elements = append(g.Elements, by.Elements...)
}

func (f *file) checkTags(elements []part.Element) error {
	tags := make([]int64, len(elements))
	for e := range elements {
		tags[e] = elements[e].Tag
	}
	slices.Sort(tags)
	for i := 1; i < len(tags); i++ {
		if tags[i] == tags[i-1] {
			return fault.Input("%s: two elements have the tag %d; give each element its own", f.name, tags[i])
		}
	}
	return nil
}

// nameGroups names the physical groups, and merges those that share a name. One
// without a name goes by its number, or by "curve 1" where dimensions share it.
func (f *file) nameGroups(members map[id]*part.Group) []part.Group {
	unnamed := map[int64]int{}
	for group := range members {
		if f.names[group] == "" {
			unnamed[group.tag]++
		}
	}
	var named []part.Group
	index := map[string]int{}
	for _, group := range slices.SortedFunc(maps.Keys(members), compareIDs) {
		name := f.names[group]
		if name == "" {
			name = strconv.FormatInt(group.tag, 10)
			if unnamed[group.tag] > 1 {
				name = []string{"point ", "curve ", "surface ", "volume "}[group.dimension] + name
			}
		}
		if _, ok := index[name]; !ok {
			index[name] = len(named)
			named = append(named, part.Group{Name: name})
		}
		extend(&named[index[name]], members[group])
	}
	for i := range named {
		groups.Compact(&named[i])
	}
	return named
}

func compareIDs(a, b id) int {
	return cmp.Or(cmp.Compare(a.dimension, b.dimension), cmp.Compare(a.tag, b.tag))
}
