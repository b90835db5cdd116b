package update

import (
	"cmp"
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
)

// polish is the finishing pass of the paper's rule. It moves only the surface of the
// best design, by swaps on exact and unfiltered values.
type polish struct {
	exactMethod
	noPatience
}

func (polish) open(_ *Updater, in Input, step *table.Step) *table.Topology {
	best, _ := in.best(*step)
	return &table.Topology{Solid: best}
}

func (polish) remaining(problem.Update, table.Step) int { return 1 }

// advance proposes a batch of swaps on the best design so far: half as many as
// last time if those did not help, and once down to one swap, each promising
// swap in turn.
func (polish) advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop) {
	solid, exact := in.best(*step)
	excess := u.excess(*step)
	if step.Best != step.Iteration {
		excess = u.excess(in.History[step.Best])
	}
	solids, voids := u.surfaceQueues(solid, exact)

	var chosen []candidate
	if limit := batchLimit(in.last(), *step); limit > 1 {
		claims := u.newClaims(solid)
		swaps := swap(&disjointQueue{solids, claims}, &disjointQueue{voids, claims}, excess, math.Inf(1), limit)
		for len(swaps) > 0 && !u.affords(excess, swaps...) {
			swaps = swaps[:len(swaps)-1]
		}
		chosen, step.Batch = slices.Concat(swaps...), len(swaps)
	}
	if step.Batch < 2 {
		pairs := u.singleSwaps(solid, solids, voids, excess)
		tried := failedSingles(in.History, *step)
		if tried >= len(pairs) {
			step.Batch = 0
			return nil, Converged
		}
		chosen, step.Batch = pairs[tried], 1
	}
	return &table.Topology{Solid: u.ranking.switched(solid, chosen)}, ""
}

// affords reports whether a design that is excess above the target may make the
// swaps. It must stay on target and not creep above it, or on unequal elements
// the pass would buy its gains with volume.
func (u *Updater) affords(excess float64, swaps ...exchange) bool {
	after := excess
	for _, x := range swaps {
		after += x[0].size
		for _, solid := range x[1:] {
			after -= solid.size
		}
	}
	return -u.tolerance <= after && after <= max(excess, 0)+rounding
}

// batchLimit is the most swaps to propose after the given rows.
func batchLimit(last, step table.Step) int {
	switch {
	case !last.Polish:
		return math.MaxInt
	case step.Best == step.Iteration:
		return 2 * last.Batch
	}
	return last.Batch / 2
}

// failedSingles counts the single swaps already tried on the best design.
func failedSingles(history []table.Step, step table.Step) (count int) {
	for _, row := range history[step.Best:] {
		if row.Batch == 1 {
			count++
		}
	}
	return count
}

// surfaceQueues ranks, by unfiltered values, the candidates whose switch would
// only shift the design's surface. Both lists come sorted.
func (u *Updater) surfaceQueues(solid []bool, exact *table.Sensitivity) (solids, voids []candidate) {
	trial := slices.Clone(solid)
	surface := func(q queue) (sorted []candidate) {
		q = slices.DeleteFunc(q, func(c candidate) bool { return !u.shifts(solid, trial, c.element) })
		for q.heapify(); len(q) > 0; {
			sorted = append(sorted, q.pop())
		}
		return sorted
	}
	allSolids, allVoids := u.ranking.rank(solid, exact.Connective, u.perSize(exact.Alpha))
	return surface(allSolids), surface(allVoids)
}

// shifts tests e and its images one after another, as they may touch. It works
// on trial, a copy of solid, and restores it.
func (u *Updater) shifts(solid, trial []bool, e int32) bool {
	ok := true
	for image := range u.ranking.images(solid, e) {
		ok = ok && u.anatomy().boundary.Shifts(trial, int(image))
		trial[image] = !solid[image]
	}
	for image := range u.ranking.images(solid, e) {
		trial[image] = solid[image]
	}
	return ok
}

// shortlist is how many solids and how many voids are paired for single swaps.
const shortlist = 4

// singleSwaps lists the pairs that keep the volume on target and whose exact
// values promise a lower compliance, the most promising first.
func (u *Updater) singleSwaps(solid []bool, solids, voids []candidate, excess float64) (pairs []exchange) {
	change := func(pair exchange) float64 { return pair[0].cost*pair[0].size + pair[1].cost*pair[1].size }
	claims := u.newClaims(solid)
	for _, out := range solids[:min(shortlist, len(solids))] {
		claims.set(out, true)
		for _, in := range voids[:min(shortlist, len(voids))] {
			pair := exchange{in, out}
			if out.cost+in.cost < 0 && change(pair) < 0 && !claims.touch(in) && u.affords(excess, pair) {
				pairs = append(pairs, pair)
			}
		}
		claims.set(out, false)
	}
	slices.SortStableFunc(pairs, func(a, b exchange) int { return cmp.Compare(change(a), change(b)) })
	return pairs
}
