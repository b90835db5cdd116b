package sparse

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/stages/internal/ordering"
)

// A NodeGraph has a vertex for each node with a free dof. Ordering nodes rather
// than dofs is several times less work, and keeps a node's dofs together.
type NodeGraph struct {
	ordering.Graph
	dofStart []int32 // vertex v's dofs are free[dofStart[v]:dofStart[v+1]]
	free     []int32
}

// Dofs lists those of a vertex that are in the pattern.
func (g *NodeGraph) Dofs(v int32) []int32 { return g.free[g.dofStart[v]:g.dofStart[v+1]] }

// unknowns counts the dofs of the given vertices.
func (g *NodeGraph) unknowns(vertices []int32) (n int) {
	for _, v := range vertices {
		n += len(g.Dofs(v))
	}
	return n
}

// NewNodeGraph joins the nodes whose dofs a pattern couples.
func NewNodeGraph(pattern *table.Pattern, dofsPerNode int, nodes []table.Node) *NodeGraph {
	g := new(NodeGraph)
	vertexOf := make([]int32, dofsPerNode*len(nodes)) // by dof
	lastNode := -1
	for i, dof := range pattern.Row {
		if i > 0 && dof == pattern.Row[i-1] {
			continue
		}
		if node := int(dof) / dofsPerNode; node != lastNode {
			g.dofStart = append(g.dofStart, int32(len(g.free)))
			g.Position = append(g.Position, nodes[node].Position)
			lastNode = node
		}
		vertexOf[dof] = int32(len(g.Position) - 1)
		g.free = append(g.free, dof)
	}
	g.dofStart = append(g.dofStart, int32(len(g.free)))
	g.connect(pattern, vertexOf)
	return g
}

func (g *NodeGraph) connect(pattern *table.Pattern, vertexOf []int32) {
	n := len(g.Position)
	eachEdge := func(visit func(v, w int32)) {
		joinedTo := make([]int32, n) // the last vertex seen next to each; rows ascend
		for i, row := range pattern.Row {
			if v, w := vertexOf[row], vertexOf[pattern.Col[i]]; v != w && joinedTo[w] != v {
				joinedTo[w] = v
				visit(v, w)
			}
		}
	}
	g.Start = make([]int32, n+1)
	eachEdge(func(v, w int32) { g.Start[v+1]++; g.Start[w+1]++ })
	for v := range n {
		g.Start[v+1] += g.Start[v]
	}
	g.Adjacent = make([]int32, g.Start[n])
	next := slices.Clone(g.Start)
	eachEdge(func(v, w int32) {
		g.Adjacent[next[v]], g.Adjacent[next[w]] = w, v
		next[v]++
		next[w]++
	})
}
