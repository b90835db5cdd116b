package table

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"fvsa/internal/fault"
	"fvsa/internal/frame"
)

func TestEveryTableRoundTrips(t *testing.T) {
	for _, format := range []Format{Parquet, Arrow} {
		encoded := testTables().encode(t, format)
		if got, err := encoded.decode(); err != nil || !reflect.DeepEqual(got, testTables()) {
			t.Errorf("%s: got %+v, %v", format, got, err)
		}
		f, _ := Open("z", encoded[inverseTable])
		f.frame = nil
		want := File{"z", format, true, 5, "inverse", "selinv", testMesh().Fingerprint(), Notes{"from": "test"}, nil, nil}
		if !reflect.DeepEqual(*f, want) {
			t.Errorf("opened as %+v, want %+v", *f, want)
		}
	}
}

func TestShuffledRowsAndColumnsWithoutMetadata(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 0))
		encoded := testTables().encode(t, Parquet)
		for _, table := range slices.Sorted(maps.Keys(encoded)) {
			encoded.rewrite(t, table, func(f *frame.Frame) {
				take(random.Perm(f.Rows())...)(f)
				set("extra", make([]string, f.Rows()))(f)
				slices.Reverse(f.Columns)
				f.Meta = nil
			})
		}
		if got, err := encoded.decode(); err != nil || !reflect.DeepEqual(got, testTables()) {
			t.Errorf("seed %d: got %+v, %v", seed, got, err)
		}
	}
}

func TestBadTablesAreRefusedByFileAndCause(t *testing.T) {
	meta := func(key, value string) edit { return func(f *frame.Frame) { f.Meta[key] = value } }
	for _, test := range []struct {
		table  string
		change edit
		want   string
	}{
		{topologyTable, func(f *frame.Frame) { f.Columns[2].Null = []bool{false, true} }, `"solid" is null in row 1`},
		{topologyTable, set("solid", []float64{1, 0.5}), `"solid" is 0.5 in row 1`},
		{topologyTable, set("solid", []string{"a", "b"}), `"solid" is of type string`},
		{topologyTable, drop("solid"), `no column "solid"`},
		{topologyTable, take(0), "element 1 is missing"},
		{topologyTable, take(), "element 0 is missing"},
		{topologyTable, take(0, 1, 1), "repeats element 1"},
		{topologyTable, set("element", []int64{1, 2}), "has element 2, but the ids run from 0 to 1"},
		{topologyTable, set("element", []int64{0, 1<<32 + 1}), "must be a whole number that fits"},
		{topologyTable, set("element", []float64{0, 1.5}), "must be a whole number"},
		{topologyTable, set("iteration", []int32{1, 2}), "mixes iterations 1 to 2"},
		{topologyTable, meta(meshKey, "0123"), "another mesh"},
		{topologyTable, meta(versionKey, "3"), "format version 3"},
		{topologyTable, set("density", []float64{0.5, 1.5}), "density outside 0 to 1"},
		{topologyTable, drop("penalty"), "needs a column penalty"},
		{topologyTable, set("penalty", []float64{2, 3}), "several values of penalty"},
		{topologyTable, set("soft_kill", []float64{1, 1}), "soft_kill = 1"},
		{filteredTable, set("alpha", []float64{math.NaN(), 1}), `"alpha" is NaN in row 0`},
		{sensitivityTable, set("alpha", []float64{1, math.Inf(-1)}), `"alpha" is -Inf in row 1`},
		{stiffnessTable, set("col", []int32{2, 2, 3, 3, 4}), "entry (4, 3), which this mesh's matrix lacks"},
		{stiffnessTable, set("row", []int32{2, 3, 3, 4, 9}), "entry (9, 4)"},
		{inverseTable, take(0, 1, 2, 4), "entry (4, 2) is missing"},
		{inverseTable, take(0, 1, 2, 4, 4), "repeats entry (4, 4)"},
		{displacementTable, take(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10), "dof 1 of load case 1 is missing"},
		{displacementTable, drop("load_case"), `no column "load_case"`},
		{stepTable, set("iteration", []int32{2}), "step of iteration 2, not 1"},
		{stepTable, take(), "has 0 rows"},
		{historyTable, set("best", []int32{1, 1}), "iteration 0 has best = 1"},
		{historyTable, take(1), "has iteration 1"},
		{nodesTable, take(), "has no rows"},
		{elementsTable, set("kind", []string{"quad4", "blob"}), `unknown kind "blob"`},
		{elementsTable, set("kind", []string{"quad4", "tet4"}), "all 2D or all 3D"},
		{elementsTable, set("kind", []string{"quad4", "quad4"}), "node_3 = -1"},
		{elementsTable, set("node_1", []int32{1, 3}), "no element has node 4"},
		{elementsTable, set("material", []int32{2, 0}), "has material 2"},
		{elementsTable, set("leader", []int32{1, 1}), "has leader 1"},
		{elementsTable, set("frozen", []string{"no", "ice"}), `frozen = "ice"`},
		{elementsTable, set("volume", []float64{1, 0}), "has volume 0"},
		{materialsTable, set("law", []string{"conduction", "plane_stress"}), "not physical"},
		{materialsTable, set("law", []string{"plane_stress", "conduction"}), "mixes conduction"},
		{supportsTable, take(0, 0), "repeats dof 0"},
		{supportsTable, meta(meshKey, "0123"), "another mesh"},
		{loadsTable, set("dof", []int32{4, 9, 10}), "has dof 10"},
		{loadsTable, set("dof", []int32{4, 4, 8}), "repeats dof 4 of load case 0"},
		{loadsTable, set("dof", []int32{4, 9, 0}), `"gust" has no load on a free dof`},
	} {
		encoded := testTables().encode(t, Parquet)
		encoded.rewrite(t, test.table, test.change)
		_, err := encoded.decode()
		if !fault.IsInput(err) || !strings.HasPrefix(err.Error(), test.table+".file: ") ||
			!strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", test.table, err, test.want)
		} else if errors.Is(err, ErrDamaged) || errors.Is(err, ErrNewer) != (test.want == "format version 3") {
			t.Errorf("%v is of the wrong kind", err)
		}
	}
}

func TestOneTableInPlaceOfAnother(t *testing.T) {
	encoded := testTables().encode(t, Parquet)
	encoded[stiffnessTable] = encoded[inverseTable]
	if _, err := encoded.decode(); err == nil || !strings.Contains(err.Error(), "holds the table inverse") {
		t.Errorf("got %v", err)
	}
}

func TestFingerprintFollowsOnlyTheGeometry(t *testing.T) {
	want := testMesh().Fingerprint()
	loaded, moved, turned := testMesh(), testMesh(), testMesh()
	loaded.Cases, loaded.Supports, loaded.Nodes[0].Position[0] = nil, nil, math.Copysign(0, -1)
	moved.Nodes[4].Position[0] = 2.001
	turned.Elements[1].Nodes = []int32{4, 2, 1}
	if loaded.Fingerprint() != want || moved.Fingerprint() == want || turned.Fingerprint() == want {
		t.Error(want, loaded.Fingerprint(), moved.Fingerprint(), turned.Fingerprint())
	}
}

func FuzzDecode(f *testing.F) {
	sound := testTables().encode(f, Parquet)
	names := slices.Sorted(maps.Keys(sound))
	for _, encoded := range []files{sound, testTables().encode(f, Arrow)} {
		for i, name := range names {
			f.Add(uint8(i), unsealed(encoded[name]))
		}
	}
	f.Fuzz(func(t *testing.T, table uint8, data []byte) {
		encoded := maps.Clone(sound)
		encoded[names[int(table)%len(names)]] = data
		if _, err := encoded.decode(); err != nil && !fault.IsInput(err) {
			t.Errorf("not an input error: %v", err)
		}
	})
}
