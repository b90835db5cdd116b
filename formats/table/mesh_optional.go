package table

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/dofmap"
	"fvsa/internal/frame"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// OptionalMeshTables are those that a mesh has only if it has rows for them.
var OptionalMeshTables = []string{
	referencesTable, constraintsTable, bodyLoadsTable, temperaturesTable, filmsTable,
	responsesTable, membersTable, massesTable,
}

// optionalTables hold how each is written and read.
var optionalTables = map[string]struct {
	used    func(*Mesh) bool
	columns func(*Mesh) []frame.Column
	read    func(*reader, *Mesh)
}{
	referencesTable:   {func(m *Mesh) bool { return len(m.References) > 0 }, referenceColumns, readReferences},
	constraintsTable:  {meshdata.IsConstrained, constraintColumns, readConstraints},
	bodyLoadsTable:    {inAnyCase(bodyLoadsOf), bodyLoadColumns, readBodyLoads},
	temperaturesTable: {inAnyCase(temperaturesOf), temperatureColumns, readTemperatures},
	filmsTable:        {inAnyCase(filmsOf), filmColumns, readFilms},
	responsesTable:    {hasResponses, responseColumns, readResponses},
	membersTable:      {hasMembers, memberColumns, readMembers},
	massesTable:       {func(m *Mesh) bool { return len(m.Masses) > 0 }, massColumns, readMasses},
}

// MeshTablesOf lists the MeshTables, and then the optional ones that a mesh has.
func MeshTablesOf(m *Mesh) []string { return slices.Concat(MeshTables, optionalTablesOf(m)) }

func optionalTablesOf(m *Mesh) []string {
	return slices.DeleteFunc(slices.Clone(OptionalMeshTables), func(name string) bool {
		return !optionalTables[name].used(m)
	})
}

// VersionOf is the lowest format version that can hold a mesh.
func VersionOf(m *Mesh) int {
	if len(optionalTablesOf(m)) > 0 || len(addedMaterialColumns(m.Materials)) > 0 ||
		slices.ContainsFunc(m.Elements, func(e Element) bool { return e.Kind > Hex8 }) {
		return LatestVersion
	}
	return Version
}

func bodyLoadsOf(c *LoadCase) []BodyLoad       { return c.BodyLoads }
func temperaturesOf(c *LoadCase) []Temperature { return c.Temperatures }
func filmsOf(c *LoadCase) []Film               { return c.Films }

func inAnyCase[T any](rowsOf func(*LoadCase) []T) func(*Mesh) bool {
	return func(m *Mesh) bool {
		return slices.ContainsFunc(m.Cases, func(c LoadCase) bool { return len(rowsOf(&c)) > 0 })
	}
}

// overCases gives the rows of all cases end to end, and the column that tells them apart.
func overCases[T any](m *Mesh, rowsOf func(*LoadCase) []T) (rows []T, loadCase frame.Column) {
	var ids []int32
	for id := range m.Cases {
		own := rowsOf(&m.Cases[id])
		rows, ids = append(rows, own...), append(ids, slices.Repeat([]int32{int32(id)}, len(own))...)
	}
	return rows, column("load_case", ids)
}

// vectorColumns are the three columns of a vector, named by a prefix and the axis.
func vectorColumns[R any](prefix string, rows []R, vector func(*R) *[3]float64) (columns []frame.Column) {
	for axis, name := range axisColumns {
		columns = append(columns, field(prefix+name, rows, func(row *R) float64 { return vector(row)[axis] }))
	}
	return columns
}

// vectors reads what vectorColumns wrote; a column that is absent is zero.
func (r *reader) vectors(prefix string) [][3]float64 {
	vectors := make([][3]float64, r.file.Rows)
	for axis, name := range axisColumns {
		for i, value := range optional(r, r.floats, prefix+name) {
			vectors[i][axis] = value
		}
	}
	return vectors
}

var motionNames = []string{"x", "y", "z", "rx", "ry", "rz"}

func referenceDofs(m *Mesh) []int32 { return sequence(dofmap.Size(m))[m.Dofs():] }

func referenceColumns(m *Mesh) []frame.Column {
	return append([]frame.Column{
		column("dof", referenceDofs(m)),
		field("tag", m.References, func(r *Reference) int64 { return r.Tag }),
		field("axis", m.References, func(r *Reference) string { return motionNames[r.Axis] }),
	}, vectorColumns("", m.References, func(r *Reference) *[3]float64 { return &r.Position })...)
}

func readReferences(r *reader, m *Mesh) {
	if r.file.Rows > dofmap.MaxReferences {
		r.fail("has %d rows: the most is %d", r.file.Rows, dofmap.MaxReferences)
	}
	r.sort(r.referenceIDs(m, r.file.Rows), r.file.Rows, func(id int) string { return nameDof(m.Dofs() + id) })
	tags, positions := r.tags("dof"), r.vectors("")
	for i, name := range r.strings("axis") {
		axis := slices.Index(motionNames, name)
		if axis < 0 {
			r.fail("has the axis %q: use one of %q", name, motionNames)
		}
		m.References = append(m.References, Reference{Node: Node{Position: positions[i], Tag: tags[i]}, Axis: axis})
	}
}

// referenceIDs reads the dof column as places among so many references.
func (r *reader) referenceIDs(m *Mesh, count int) []int32 {
	ids := slices.Clone(r.ids("dof", m.Dofs()+count))
	for i := range ids {
		if ids[i] -= int32(m.Dofs()); ids[i] < 0 {
			r.fail("has a dof of a node: those of references start at %d", m.Dofs())
			return nil
		}
	}
	return ids
}

// everyCase is the load_case of a constraint that all of them have.
const everyCase = meshdata.EveryCase

func constraintColumns(m *Mesh) []frame.Column {
	var ids, cases, dofs []int32
	var coefficients, values []float64
	id := int32(0)
	add := func(loadCase int, constraints []Constraint) {
		for _, c := range constraints {
			for _, t := range c.Terms {
				ids, cases, dofs = append(ids, id), append(cases, int32(loadCase)), append(dofs, t.Dof)
				coefficients, values = append(coefficients, t.Coefficient), append(values, c.Value)
			}
			id++
		}
	}
	add(everyCase, m.Constraints)
	for c := range m.Cases {
		add(c, m.Cases[c].Constraints)
	}
	return []frame.Column{
		column("constraint", ids), column("load_case", cases), column("dof", dofs),
		column("coefficient", coefficients), column("value", values),
	}
}

func readConstraints(r *reader, m *Mesh) {
	ids, cases, dofs := r.ints("constraint"), r.ints("load_case"), r.ids("dof", dofmap.Size(m))
	coefficients, values := r.floats("coefficient"), r.floats("value")
	if r.err != nil {
		return
	}
	rows := sequence(len(ids))
	slices.SortStableFunc(rows, func(a, b int32) int { return cmp.Compare(ids[a], ids[b]) })
	var into *[]Constraint
	for i, row := range rows {
		switch c, opens := cases[row], i == 0 || ids[row] != ids[rows[i-1]]; {
		case c < everyCase || int(c) >= len(m.Cases) || c == everyCase && values[row] != 0:
			r.fail("constraint %d has load_case %d: use one from 0 to %d or, with a value of 0, −1 for all",
				ids[row], c, len(m.Cases)-1)
			return
		case !opens && (c != cases[rows[i-1]] || values[row] != values[rows[i-1]]):
			r.fail("the rows of constraint %d differ in their load_case or value: make them agree", ids[row])
			return
		case opens:
			if into = &m.Constraints; c != everyCase {
				into = &m.Cases[c].Constraints
			}
			*into = append(*into, Constraint{Value: values[row]})
		}
		last := &(*into)[len(*into)-1]
		last.Terms = append(last.Terms, Term{Dof: dofs[row], Coefficient: coefficients[row]})
	}
	for c := range m.Cases {
		if _, err := dofmap.New(m, &m.Cases[c]); err != nil {
			r.fail("in load case %d, %w: remove one of its constraints", c, err)
		}
	}
}

func bodyLoadColumns(m *Mesh) []frame.Column {
	rows, loadCase := overCases(m, bodyLoadsOf)
	return slices.Concat(
		[]frame.Column{loadCase, field("element", rows, func(l *BodyLoad) int32 { return l.Element })},
		vectorColumns("gravity_", rows, func(l *BodyLoad) *[3]float64 { return &l.Gravity }),
		[]frame.Column{field("spin", rows, func(l *BodyLoad) float64 { return l.Spin })},
		vectorColumns("origin_", rows, func(l *BodyLoad) *[3]float64 { return &l.Origin }),
		vectorColumns("axis_", rows, func(l *BodyLoad) *[3]float64 { return &l.Axis }),
	)
}

func readBodyLoads(r *reader, m *Mesh) {
	r.requirePhysics(m.DofsPerNode() > 1, "elasticity")
	cases, elements := r.ids("load_case", len(m.Cases)), r.ids("element", len(m.Elements))
	gravity, origins, axes := r.vectors("gravity_"), r.vectors("origin_"), r.vectors("axis_")
	for i, spin := range optional(r, r.floats, "spin") {
		if spin != 0 && math.Abs(floats.Norm(axes[i][:], 2)-1) > 1e-6 {
			r.fail("element %d spins about the axis %v: give it a length of 1", elements[i], axes[i])
		}
		c := &m.Cases[cases[i]]
		c.BodyLoads = append(c.BodyLoads,
			BodyLoad{Element: elements[i], Gravity: gravity[i], Spin: spin, Origin: origins[i], Axis: axes[i]})
	}
	for _, c := range m.Cases {
		slices.SortStableFunc(c.BodyLoads, func(a, b BodyLoad) int { return cmp.Compare(a.Element, b.Element) })
	}
}

func (r *reader) requirePhysics(fits bool, physics string) {
	if !fits {
		r.fail("applies only to %s: use the tables of one problem", physics)
	}
}

func temperatureColumns(m *Mesh) []frame.Column {
	rows, loadCase := overCases(m, temperaturesOf)
	return []frame.Column{
		loadCase, field("node", rows, func(t *Temperature) int32 { return t.Node }),
		field("rise", rows, func(t *Temperature) float64 { return t.Rise }),
	}
}

func readTemperatures(r *reader, m *Mesh) {
	r.requirePhysics(m.DofsPerNode() > 1, "elasticity")
	cases, nodes := r.ids("load_case", len(m.Cases)), r.ids("node", len(m.Nodes))
	for i, rise := range r.floats("rise") {
		m.Cases[cases[i]].Temperatures = append(m.Cases[cases[i]].Temperatures, Temperature{Node: nodes[i], Rise: rise})
	}
}

func filmColumns(m *Mesh) []frame.Column {
	rows, loadCase := overCases(m, filmsOf)
	return []frame.Column{
		loadCase, field("element", rows, func(f *Film) int32 { return f.Element }),
		field("side", rows, func(f *Film) int32 { return f.Side }),
		field("coefficient", rows, func(f *Film) float64 { return f.Coefficient }),
		field("sink", rows, func(f *Film) float64 { return f.Sink }),
	}
}

func readFilms(r *reader, m *Mesh) {
	r.requirePhysics(m.DofsPerNode() == 1, "conduction")
	cases, elements := r.ids("load_case", len(m.Cases)), r.ids("element", len(m.Elements))
	sides, coefficients := r.ints("side"), r.floats("coefficient")
	for i, sink := range r.floats("sink") {
		if count := len(refcell.Of(m.Elements[elements[i]].Kind).Facets); sides[i] < 0 || int(sides[i]) >= count ||
			coefficients[i] <= 0 {
			r.fail("has a film on element %d that is not physical: its side must be from 0 to %d, and its coefficient positive",
				elements[i], count-1)
		}
		c := &m.Cases[cases[i]]
		c.Films = append(c.Films, Film{Element: elements[i], Side: sides[i], Coefficient: coefficients[i], Sink: sink})
	}
	for _, c := range m.Cases {
		slices.SortStableFunc(c.Films, func(a, b Film) int { return cmp.Compare(a.Element, b.Element) })
	}
}
