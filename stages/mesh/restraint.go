package mesh

import (
	"fmt"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/fault"
	"fvsa/stages/internal/restraint"
)

func (b *builder) parts() *restraint.Parts {
	return &restraint.Parts{Mesh: b.Mesh, Around: b.around, Across: b.across}
}

// checkRestrained refuses a mesh that can move without straining, which has no
// solution, and one whose loads rest on void regions, which has an absurd one.
func (b *builder) checkRestrained() error {
	present := slices.Repeat([]bool{true}, len(b.Mesh.Elements))
	systems := dofmap.Systems(b.Mesh)
	for _, cases := range systems {
		supports, c := "the supports", &b.Mesh.Cases[cases[0]]
		if len(systems) > 1 {
			supports = fmt.Sprintf("the supports of load case %q", c.Name)
		}
		if err := b.checkPieces(b.parts().Pieces(present, c), supports); err != nil {
			return err
		}
	}
	if b.nodeID != nil {
		b.warnOfUnjoined()
	}
	for e := range present {
		present[e] = b.Mesh.Elements[e].Frozen != table.FrozenVoid
	}
	if !slices.Contains(present, false) {
		return nil
	}
	if node, found := b.unrestrainedLoad(present); found {
		return fault.Input("void regions cut the load on %s off from the supports that hold it still; "+
			"move the region, the load or the supports", b.nameNode(node))
	}
	return nil
}

func (b *builder) checkPieces(pieces []*restraint.Piece, supports string) error {
	for _, p := range pieces {
		mechanism := b.mechanism(p)
		switch {
		case mechanism == "" && len(p.Bodies) > restraint.MostBodies && !b.heat():
			b.warn("%d groups of elements meet without sharing a side, as at %s: too many to check that none can swing",
				len(p.Bodies), b.nameNode(p.FirstJoint()))
		case mechanism == "":
		case len(pieces) == 1:
			return fault.Input("%s leave the mesh %s", supports, mechanism)
		default:
			return fault.Input("the mesh is in %d separate parts, and %s leave the one with %s %s, "+
				"or merge the nodes that the parts should share",
				len(pieces), supports, b.nameElement(p.Bodies[0]), mechanism)
		}
	}
	return nil
}

// unrestrainedLoad finds a loaded node that the present elements do not hold still.
func (b *builder) unrestrainedLoad(present []bool) (node int32, found bool) {
	for _, system := range dofmap.Systems(b.Mesh) {
		var cases []table.LoadCase
		for _, c := range system {
			cases = append(cases, b.Mesh.Cases[c])
		}
		unrestrained := b.nodesLoadedIn(cases...)
		for _, c := range b.Mesh.Constraints { // it hands its load on
			if dof := c.Terms[0].Dof; int(dof) < b.Mesh.Dofs() && !b.parts().HasElement(dof, present) {
				node, _ := b.split(dof)
				unrestrained[node] = false
			}
		}
		for _, p := range b.parts().Pieces(present, &cases[0]) {
			if slices.ContainsFunc(p.Nodes, func(node int32) bool { return unrestrained[node] }) && b.mechanism(p) == "" {
				for _, node := range p.Nodes {
					unrestrained[node] = false
				}
			}
		}
		if first := slices.Index(unrestrained, true); first >= 0 {
			return int32(first), true
		}
	}
	return 0, false
}
