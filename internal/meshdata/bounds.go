package meshdata

// Bounds is the least box that holds n points, of which there is at least one.
func Bounds(n int, point func(i int) [3]float64) (low, high [3]float64) {
	low, high = point(0), point(0)
	for i := range n {
		for axis, x := range point(i) {
			if x < low[axis] {
				low[axis] = x
			} else if x > high[axis] {
				high[axis] = x
			}
		}
	}
	return low, high
}
