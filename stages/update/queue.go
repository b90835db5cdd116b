package update

// candidate is an element that may switch, with its mirror images.
type candidate struct {
	// cost is what the switch adds to the compliance per unit of size: −α for
	// a solid and α for a void.
	cost    float64
	size    float64
	element int32
}

func (c *candidate) before(other *candidate) bool {
	return c.cost < other.cost || c.cost == other.cost && c.element < other.element
}

// queue is a binary heap with the cheapest switch at index 0. An iteration
// takes only a few per cent of the elements, so the rest are never sorted.
// Going through container/heap would cost an interface call a comparison.
type queue []candidate

func (q queue) heapify() {
	for i := len(q)/2 - 1; i >= 0; i-- {
		q.sink(i)
	}
}

func (q *queue) pop() candidate {
	h := *q
	top := h[0]
	h[0] = h[len(h)-1]
	*q = h[:len(h)-1]
	q.sink(0)
	return top
}

func (q *queue) push(c candidate) {
	h := append(*q, c)
	for i := len(h) - 1; i > 0 && h[i].before(&h[(i-1)/2]); i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
	*q = h
}

func (q queue) sink(i int) {
	for child := 2*i + 1; child < len(q); i, child = child, 2*child+1 {
		if child+1 < len(q) && q[child+1].before(&q[child]) {
			child++
		}
		if !q[child].before(&q[i]) {
			return
		}
		q[i], q[child] = q[child], q[i]
	}
}

func (q *queue) peek() (c candidate, ok bool) {
	if len(*q) == 0 {
		return c, false
	}
	return (*q)[0], true
}
