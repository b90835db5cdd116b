package fem

import (
	"encoding/binary"
	"slices"
)

// equivalenceClasses groups the elements whose surroundings, two rings deep, are the same but
// for a shift of ids: the same shapes and supports at the same offsets. It gives
// up, with nil, at more than a given number of groups.
//
// It works by colour refinement: a node's colour sums up the elements around it,
// and an element's colour its nodes, so each round sees one ring further.
func (m *Model) equivalenceClasses(most int) (groups [][]int32) {
	elements, around, matrices, fixed := m.Mesh.Elements, m.Around(), m.ElementMatrices().Of, m.Fixed()
	colours, count := colour(len(elements), most, func(key []int32, e int) []int32 {
		dofs := m.Dofs().At(e)
		key = append(key, matrices[e])
		for _, dof := range dofs {
			if key = append(key, dof-dofs[0]); fixed[dof] {
				key = append(key, 0) // no other dof has the first one's offset
			}
		}
		return key
	})
	for ring := 0; ring < 2 && colours != nil; ring++ {
		nodeColours, _ := colour(len(m.Mesh.Nodes), len(m.Mesh.Nodes), func(key []int32, node int) []int32 {
			for _, e := range around.At(node) {
				key = append(key, colours[e], e-around.At(node)[0], elements[e].Nodes[0]-int32(node))
			}
			return key
		})
		colours, count = colour(len(elements), most, func(key []int32, e int) []int32 {
			for _, node := range elements[e].Nodes {
				key = append(key, nodeColours[node], around.At(int(node))[0]-int32(e))
			}
			return key
		})
	}
	groups = slices.Grow(groups, count)[:count]
	for e, c := range colours {
		groups[c] = append(groups[c], int32(e))
	}
	return groups
}

// colour numbers n things so that those with equal keys get equal numbers, or
// gives up if it needs more than most.
func colour(n, most int, appendKey func(key []int32, i int) []int32) (colours []int32, count int) {
	colours = make([]int32, n)
	known := map[string]int32{}
	var key, last []int32
	var text []byte
	for i := range colours {
		last, key = key, appendKey(last[:0], i)
		if i > 0 && slices.Equal(key, last) {
			colours[i] = colours[i-1]
			continue
		}
		text = text[:0]
		for _, part := range key {
			text = binary.LittleEndian.AppendUint32(text, uint32(part))
		}
		c, ok := known[string(text)]
		if !ok {
			if len(known) == most {
				return nil, 0
			}
			c = int32(len(known))
			known[string(text)] = c
		}
		colours[i] = c
	}
	return colours, len(known)
}
