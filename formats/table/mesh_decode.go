package table

import (
	"cmp"
	"errors"
	"slices"

	"fvsa/internal/fault"
	"fvsa/internal/frame"
	"fvsa/internal/meshdata"
)

// DecodeMesh reads the MeshTables, and the optional ones that their footers name,
// each from the file that open gives for it. It checks that they describe a mesh
// that the stages can work on.
func DecodeMesh(open func(table string) (*File, error)) (*Mesh, error) {
	d := &meshDecoder{mesh: new(Mesh)}
	// Each table refers only to those before it.
	for _, part := range []struct {
		table  string
		decode func(*reader, *Mesh)
	}{
		{nodesTable, readNodes}, {materialsTable, readMaterials}, {elementsTable, readElements},
		{supportsTable, readSupports}, {casesTable, readCases}, {loadsTable, readLoads},
	} {
		f, err := open(part.table)
		if err == nil {
			err = d.read(f, part.table, part.decode)
		}
		if err != nil {
			return nil, err
		}
	}
	withFooters := d.fingerprint != ""
	for _, name := range OptionalMeshTables {
		listed := slices.Contains(d.optional, name)
		if !listed && withFooters {
			continue
		}
		// Tables without footers have whichever optional ones are there.
		f, err := open(name)
		if f == nil && !listed && !errors.Is(err, ErrDamaged) {
			continue
		} else if err == nil {
			err = d.read(f, name, optionalTables[name].read)
		}
		if err != nil {
			return nil, err
		}
	}
	return d.complete()
}

type meshDecoder struct {
	mesh            *Mesh
	fingerprint     string
	optional        []string
	supports, loads *reader // for what can be judged only at the end
}

func (d *meshDecoder) read(f *File, table string, decode func(*reader, *Mesh)) error {
	if d.fingerprint != "" && f.Mesh != "" && f.Mesh != d.fingerprint {
		return anotherMesh(f.Name)
	}
	d.fingerprint, d.optional = cmp.Or(d.fingerprint, f.Mesh), append(d.optional, f.Optional...)
	r := newReader(f, table)
	switch {
	case table == supportsTable:
		d.supports = r
	case table == loadsTable:
		d.loads = r
	case f.Rows == 0 && slices.Contains(MeshTables, table):
		r.fail("has no rows: a mesh needs %s", table)
	}
	decode(r, d.mesh)
	return r.err
}

// complete checks that the mesh is held and loaded, by one table or another.
func (d *meshDecoder) complete() (*Mesh, error) {
	m := d.mesh
	for i := range m.Cases {
		c := &m.Cases[i]
		if len(m.Supports)+len(c.Constraints)+len(c.Films) == 0 {
			d.supports.fail("has no rows: a mesh needs %s", supportsTable)
			return nil, d.supports.err
		}
		if !meshdata.IsDriven(m, c) && !meshdata.Vibrates(m) {
			d.loads.fail("load case %q has no load on a free dof: give it one", c.Name)
		}
	}
	return result(d.loads, m)
}

func anotherMesh(name string) error {
	return fault.Input("%s: its footer says that it belongs to another mesh: "+
		"use a table made on this mesh or, if the ids do match, write it again without footer metadata", name)
}

func (r *reader) positions() (xyz [3][]float64) {
	return [3][]float64{r.floats("x"), r.floats("y"), optional(r, r.floats, "z")}
}

// tags gives each row its id if the file has no tags.
func (r *reader) tags(idColumn string) []int64 {
	if r.file.Has("tag") {
		idColumn = "tag"
	}
	return read(r, idColumn, frame.Ints[int64])
}

func readNodes(r *reader, m *Mesh) {
	r.sortBy("node", r.file.Rows)
	xyz, tags := r.positions(), r.tags("node")
	m.Nodes = make([]Node, len(tags))
	for i := range m.Nodes {
		m.Nodes[i] = Node{Position: [3]float64{xyz[0][i], xyz[1][i], xyz[2][i]}, Tag: tags[i]}
	}
}

func readMaterials(r *reader, m *Mesh) {
	r.sortBy("material", r.file.Rows)
	names, laws := optional(r, r.strings, "name"), r.strings("law")
	young, poisson, conductivity := r.floats("young"), r.floats("poisson"), r.floats("conductivity")
	thickness := r.floats("thickness")
	for i := range thickness {
		material := Material{
			Name: names[i], Law: Law(laws[i]), Young: young[i], Poisson: poisson[i],
			Conductivity: conductivity[i], Thickness: thickness[i],
		}
		m.Materials = append(m.Materials, material)
		switch law := material.Law; {
		case !slices.Contains([]Law{PlaneStress, PlaneStrain, Elastic3D, Conduction}, law):
			r.fail("material %d has the law %q: use %s, %s, %s or %s", i, law, PlaneStress, PlaneStrain, Elastic3D, Conduction)
		case (law == Conduction) != (m.Materials[0].Law == Conduction):
			r.fail("material %d mixes conduction with elasticity: give all materials the same physics", i)
		case !physical(material):
			r.fail("material %d is not physical: its thickness and its young or conductivity must be positive, "+
				"and poisson between -1 and 0.5", i)
		}
	}
	readAddedMaterialColumns(r, m.Materials)
}

func physical(m Material) bool {
	if m.Law == Conduction {
		return m.Thickness > 0 && m.Conductivity > 0
	}
	poissonFits := m.Poisson > -1 && (m.Poisson < 0.5 || m.Poisson == 0.5 && m.Law == PlaneStress)
	return m.Thickness > 0 && m.Young > 0 && poissonFits
}

func readElements(r *reader, m *Mesh) {
	r.sortBy("element", r.file.Rows)
	names, xyz, volumes, tags := r.strings("kind"), r.positions(), r.floats("volume"), r.tags("element")
	materials, frozen := optional(r, r.ints, "material"), optional(r, r.strings, "frozen")
	leaderColumn := "element"
	if r.file.Has("leader") {
		leaderColumn = "leader"
	}
	leaders := r.ints(leaderColumn)
	m.Elements = make([]Element, len(leaders))
	for i := range m.Elements {
		kind, known := kindNamed(names[i])
		state := slices.Index(frozenNames, cmp.Or(frozen[i], frozenNames[NotFrozen]))
		switch leader := leaders[i]; {
		case !known:
			r.fail("element %d is of the unknown kind %q: use one such as %s", i, names[i], Quad4)
		case state < 0:
			r.fail("element %d has frozen = %q: use one of %q", i, frozen[i], frozenNames)
		case materials[i] < 0 || int(materials[i]) >= len(m.Materials):
			r.fail("element %d has material %d: the ids run from 0 to %d", i, materials[i], len(m.Materials)-1)
		case i > 0 && kind.Dimension() != m.Dimension() || !suits(&m.Materials[materials[i]], kind):
			r.fail("element %d is a %s: elements and material laws must be all 2D or all 3D", i, kind)
		case leader < 0 || int(leader) > i || leaders[leader] != leader:
			r.fail("element %d has leader %d: it must be the lowest id among its mirror images", i, leader)
		case volumes[i] <= 0:
			r.fail("element %d has volume %v: it must be positive", i, volumes[i])
		}
		m.Elements[i] = Element{
			Kind: kind, Frozen: Frozen(state), Material: materials[i], Leader: leaders[i],
			Centroid: [3]float64{xyz[0][i], xyz[1][i], xyz[2][i]}, Volume: volumes[i], Tag: tags[i],
		}
	}
	readConnectivity(r, m)
}

func suits(m *Material, kind Kind) bool {
	return m.Law == Conduction && !m.Axisymmetric || (m.Law == Elastic3D) == (kind.Dimension() == 3)
}

func readConnectivity(r *reader, m *Mesh) {
	var columns [][]int32
	total := 0
	for i := range m.Elements {
		count := m.Elements[i].Kind.Nodes()
		for total += count; len(columns) < count; {
			columns = append(columns, r.ints(nodeColumn(len(columns))))
		}
	}
	if r.err != nil {
		return
	}
	all, used := make([]int32, total), make([]bool, len(m.Nodes))
	for i := range m.Elements {
		count := m.Elements[i].Kind.Nodes()
		nodes := all[:count:count]
		for j := range nodes {
			node := columns[j][i]
			if node < 0 || int(node) >= len(used) || slices.Contains(nodes[:j], node) {
				r.fail("element %d has %s = %d: its nodes must be different ids from 0 to %d", i, nodeColumn(j), node, len(used)-1)
				return
			}
			nodes[j], used[node] = node, true
		}
		m.Elements[i].Nodes, all = nodes, all[count:]
	}
	if node := slices.Index(used, false); node >= 0 {
		r.fail("no element has node %d: remove that node, or use the nodes of this mesh", node)
	}
}

func readSupports(r *reader, m *Mesh) {
	m.Supports = slices.Sorted(slices.Values(r.ids("dof", m.Dofs())))
	for i := 1; i < len(m.Supports); i++ {
		if m.Supports[i] == m.Supports[i-1] {
			r.fail("repeats dof %d: keep one row for it", m.Supports[i])
		}
	}
}

func readCases(r *reader, m *Mesh) {
	r.sortBy("load_case", r.file.Rows)
	names := r.strings("name")
	for i, weight := range r.floats("weight") {
		if weight < 0 {
			r.fail("load case %d has weight %v: it cannot be negative", i, weight)
		}
		m.Cases = append(m.Cases, LoadCase{Name: names[i], Weight: weight})
	}
}

func readLoads(r *reader, m *Mesh) {
	cases, dofs := r.ids("load_case", len(m.Cases)), r.ids("dof", m.Dofs())
	for i, value := range r.floats("value") {
		m.Cases[cases[i]].Loads = append(m.Cases[cases[i]].Loads, Load{Dof: dofs[i], Value: value})
	}
	for id := range m.Cases {
		loads := m.Cases[id].Loads
		slices.SortFunc(loads, func(a, b Load) int { return cmp.Compare(a.Dof, b.Dof) })
		for i := 1; i < len(loads); i++ {
			if loads[i].Dof == loads[i-1].Dof {
				r.fail("repeats dof %d of load case %d: sum its rows into one", loads[i].Dof, id)
			}
		}
		m.Cases[id].Loads = slices.DeleteFunc(loads, func(load Load) bool {
			_, fixed := slices.BinarySearch(m.Supports, load.Dof)
			return fixed || load.Value == 0
		})
	}
}
