package cgm

import (
	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/stages/internal/fem"
)

// matrix is K by node rows, laid out as fem.Blocks says. Its products touch
// only the rows of the given nodes. Two dofs a node have unrolled loops.
type matrix struct {
	width      int // dofs a node
	neighbours cell.Lists
	diagonal   []int
	values     []float64
}

func newMatrix(m *fem.Model, solid []bool) matrix {
	blocks := m.Blocks()
	values := m.Stiffness(&table.Topology{Solid: solid}).Value
	return matrix{m.Mesh.DofsPerNode(), m.Neighbours(), blocks.Diagonal, blocks.Spread(values)}
}

// diagonalAt is K's diagonal entry for one axis of a node.
func (k *matrix) diagonalAt(node, axis int) float64 {
	return k.values[(k.diagonal[node]*k.width+axis)*k.width+axis]
}

// rowTimes multiplies one row of the blocks lo to hi by x.
func (k *matrix) rowTimes(lo, hi, axis int, x []float64) (sum float64) {
	w := k.width
	for i, other := range k.neighbours.IDs[lo:hi] {
		row, part := k.values[((lo+i)*w+axis)*w:][:w], x[int(other)*w:][:w]
		for j := range row {
			sum += row[j] * part[j]
		}
	}
	return sum
}

// pairTimes is rowTimes for both rows of 2×2 blocks.
func pairTimes(others []int32, blocks, x []float64) (y0, y1 float64) {
	for i, other := range others {
		b, part := blocks[4*i:4*i+4:4*i+4], x[2*int(other):2*int(other)+2:2*int(other)+2]
		y0 += b[0]*part[0] + b[1]*part[1]
		y1 += b[2]*part[0] + b[3]*part[1]
	}
	return y0, y1
}

// rows sets y = Kx in the rows of the nodes.
func (k *matrix) rows(y []float64, nodes []int32, x []float64) {
	for _, node := range nodes {
		lo, hi := k.neighbours.Start[node], k.neighbours.Start[node+1]
		if k.width == 2 {
			y[2*node], y[2*node+1] = pairTimes(k.neighbours.IDs[lo:hi], k.values[4*lo:], x)
			continue
		}
		for axis := range k.width {
			y[int(node)*k.width+axis] = k.rowTimes(lo, hi, axis, x)
		}
	}
}

// addColumns adds Kz to y, where z lists the values on the nodes of a vector
// that is zero elsewhere.
func (k *matrix) addColumns(y []float64, nodes []int32, z []float64) {
	w := k.width
	for a, node := range nodes {
		others, blocks := k.neighbours.At(int(node)), k.values[k.neighbours.Start[node]*w*w:]
		if w == 2 {
			addPair(y, others, blocks, z[2*a], z[2*a+1])
			continue
		}
		for i, other := range others {
			part := y[int(other)*w:][:w]
			for axis, value := range z[a*w:][:w] {
				for j, entry := range blocks[(i*w+axis)*w:][:w] {
					part[j] += entry * value
				}
			}
		}
	}
}

func addPair(y []float64, others []int32, blocks []float64, z0, z1 float64) {
	for i, other := range others {
		b, part := blocks[4*i:4*i+4:4*i+4], y[2*int(other):2*int(other)+2:2*int(other)+2]
		part[0] += b[0]*z0 + b[2]*z1
		part[1] += b[1]*z0 + b[3]*z1
	}
}

// quadratic is xᵀKx for an x that is zero off the nodes. It reads one triangle.
func (k *matrix) quadratic(nodes []int32, x []float64) (sum float64) {
	for _, node := range nodes {
		lo, own := k.neighbours.Start[node], k.diagonal[node]
		if k.width == 2 {
			y0, y1 := pairTimes(k.neighbours.IDs[lo:own], k.values[4*lo:], x)
			b, x0, x1 := k.values[4*own:][:4], x[2*node], x[2*node+1]
			sum += x0*(2*(y0+b[1]*x1)+b[0]*x0) + x1*(2*y1+b[3]*x1)
			continue
		}
		for axis := range k.width {
			sum += x[int(node)*k.width+axis] * (2*k.rowTimes(lo, own, axis, x) + k.rowTimes(own, own+1, axis, x))
		}
	}
	return sum
}
