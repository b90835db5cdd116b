package abaqus

import (
	"regexp"
	"strconv"
	"strings"

	"fvsa/formats/table"
	"fvsa/internal/refcell"
)

// An elementType is what a name such as CPS4R says.
type elementType struct {
	name             string
	dimension, nodes int
	kind             table.Kind // from dimension 2 up
	law              table.Law
	shell            bool
	plain            bool // it is integrated just as its kind is
}

var (
	// A family, a count of nodes, and letters for reduced integration,
	// incompatible modes, hybrid or modified formulations.
	bodyName = regexp.MustCompile(
		`^(CPS|CPE|C3D|DC2D|DC3D|DS|M3D|STRI|S)(` + nodeCounts() + `)(5|R5|RS|RSW|[RIM]?(?:H|HS)?|S)$`)
	lineName = regexp.MustCompile(`^(?:T[23]D|DC1D)([23])H?$|^B[23]([12])[RH]?$`)
)

// quad9Nodes are those of a quadrilateral that is read as a Quad8.
const quad9Nodes = 9

// nodeCounts matches just the counts that can be read, since a 5 may be the end
// of a count or a suffix, as in STRI65.
func nodeCounts() string {
	pattern := strconv.Itoa(quad9Nodes)
	for _, c := range refcell.All() {
		pattern += "|" + strconv.Itoa(len(c.Nodes))
	}
	return pattern
}

func parseElementType(name string) (t *elementType, ok bool) {
	if m := lineName.FindStringSubmatch(name); m != nil {
		nodes, _ := strconv.Atoi(m[1] + m[2])
		if m[2] != "" { // a beam's digit is its order
			nodes++
		}
		return &elementType{name: name, dimension: 1, nodes: nodes}, true
	}
	m := bodyName.FindStringSubmatch(name)
	if m == nil {
		return nil, false
	}
	t = &elementType{name: name, dimension: 2, law: table.PlaneStress}
	t.nodes, _ = strconv.Atoi(m[2])
	t.plain = m[3] == ""
	switch m[1] {
	case "CPE":
		t.law = table.PlaneStrain
	case "C3D":
		t.dimension, t.law = 3, table.Elastic3D
	case "DC2D":
		t.law = table.Conduction
	case "DC3D":
		t.dimension, t.law = 3, table.Conduction
	case "DS":
		t.shell, t.law = true, table.Conduction
	case "M3D", "STRI", "S":
		t.shell = true
	}
	if t.dimension == 2 && t.nodes == quad9Nodes {
		t.kind = table.Quad8
		return t, true
	}
	kind, ok := refcell.Find(t.dimension, t.nodes)
	t.kind = table.Kind(kind)
	return t, ok
}

// typeName is the plain element type for a kind and a law.
func typeName(kind table.Kind, law table.Law) string {
	family := "C3D"
	switch law {
	case table.PlaneStress:
		family = "CPS"
	case table.PlaneStrain:
		family = "CPE"
	case table.Conduction:
		family = "DC" + strconv.Itoa(kind.Dimension()) + "D"
	}
	return family + strconv.Itoa(kind.Nodes())
}

// solidTypeNames lists the solid types that can be read, as "A, B or C".
func solidTypeNames() string {
	var names []string
	for kind, c := range refcell.All() {
		if c.Dimension == 3 {
			names = append(names, typeName(table.Kind(kind), table.Elastic3D))
		}
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}
