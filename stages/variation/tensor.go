package variation

import (
	"cmp"
	"slices"

	"fvsa/internal/fault"
	"fvsa/stages/internal/fem"
)

// MaxTensorSet is the largest set that Tensors takes. It has 1,023 entries.
const MaxTensorSet = 10

// Entry is a coefficient of the polynomial that gives C around the design, in
// y = x − x̄: that of the product of y over the elements.
type Entry struct {
	Elements []int // ascending; their number is the order of the tensor
	Value    float64
}

// Tensors lists the entries of the variation tensors for every subset of a set,
// by order and then by ids. Those of order 1 are α.
func (d *Design) Tensors(set []int) ([]Entry, error) {
	if len(set) > MaxTensorSet {
		return nil, fault.Input("the variation tensors of %d elements have too many entries: take at most %d",
			len(set), MaxTensorSet)
	}
	set = slices.Sorted(slices.Values(set))
	c, err := d.couple(set)
	if err != nil {
		return nil, err
	}
	value := make([]float64, 1<<len(set)) // by subset, as a mask
	for subset := 1; subset < len(value); subset++ {
		value[subset] = c.change(membersOf(subset))
	}
	for i := range set { // inclusion–exclusion, one member at a time
		for subset := range value {
			if subset&(1<<i) != 0 {
				value[subset] = (value[subset] - value[subset^(1<<i)]) * fem.Sign(d.solid[set[i]])
			}
		}
	}
	var entries []Entry
	for subset := 1; subset < len(value); subset++ {
		entries = append(entries, Entry{c.elements(membersOf(subset)), value[subset]})
	}
	slices.SortFunc(entries, func(a, b Entry) int {
		return cmp.Or(len(a.Elements)-len(b.Elements), slices.Compare(a.Elements, b.Elements))
	})
	return entries, nil
}

func membersOf(subset int) (members []int) {
	for i := range MaxTensorSet {
		if subset&(1<<i) != 0 {
			members = append(members, i)
		}
	}
	return members
}

// elements turns members into element ids, ascending.
func (c *coupling) elements(members []int) []int {
	ids := make([]int, len(members))
	for i, member := range members {
		ids[i] = c.set[member]
	}
	slices.Sort(ids)
	return ids
}
