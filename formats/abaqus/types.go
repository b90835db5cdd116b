package abaqus

import (
	"regexp"
	"strconv"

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
	ring             bool   // axisymmetric
	suffix           string // the letters that name a formulation
}

var (
	// A family, a count of nodes, and letters for reduced integration,
	// incompatible modes, hybrid or modified formulations.
	bodyName = regexp.MustCompile(
		`^(CPS|CPE|CAX|C3D|DC2D|DCAX|DC3D|DS|M3D|STRI|S)(` + nodeCounts() + `)(5|R5|RS|RSW|[RIM]?(?:H|HS)?|S)$`)
	lineName = regexp.MustCompile(`^(?:T[23]D|DC1D)([23])H?$|^B[23]([12])[RH]?$`)
)

// pointType is the element that stands for the reference node of a *DISTRIBUTING COUPLING.
const pointType = "DCOUP3D"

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
	if name == pointType || name == "DCOUP2D" {
		return &elementType{name: pointType, nodes: 1}, true
	}
	if name == massType {
		return &elementType{name: massType, nodes: 1}, true
	}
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
	t.suffix = m[3]
	switch m[1] {
	case "CPE":
		t.law = table.PlaneStrain
	case "CAX":
		t.ring, t.law = true, table.PlaneStrain
	case "DCAX":
		t.ring, t.law = true, table.Conduction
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
func typeName(kind table.Kind, law table.Law, ring bool) string {
	family := "C3D"
	switch {
	case ring && law == table.Conduction:
		family = "DCAX"
	case ring:
		family = "CAX"
	case law == table.PlaneStress:
		family = "CPS"
	case law == table.PlaneStrain:
		family = "CPE"
	case law == table.Conduction:
		family = "DC" + strconv.Itoa(kind.Dimension()) + "D"
	}
	return family + strconv.Itoa(kind.Nodes())
}
