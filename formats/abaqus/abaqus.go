// Package abaqus reads and writes the input decks of Abaqus and CalculiX.
//
// The reader takes linear statics, frequencies and steady conduction. It refuses
// any keyword or parameter that it does not know to be harmless: keywords.go has the list.
package abaqus

import (
	"fmt"
	"slices"

	"fvsa/formats/internal/groups"
	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/fault"
)

// Options are the choices in reading a deck, as the problem file spells them.
type Options struct {
	Dialect string   // abaqus or calculix; otherwise it is detected
	Ignore  []string // of materials, supports and loads: their keywords are skipped unread
}

// Read parses a deck, whose steps become load cases. It gets the deck, and each
// file that it includes, from read.
func Read(name string, read func(path string) ([]byte, error)) (*part.Part, error) {
	return ReadWith(name, read, Options{})
}

// ReadWith is Read with options.
func ReadWith(name string, read func(path string) ([]byte, error), options Options) (*part.Part, error) {
	lines, err := readLines(name, read)
	if err != nil {
		return nil, err
	}
	d := &deck{
		name:         name,
		ignore:       options.Ignore,
		nodes:        newCatalogue("node"),
		elements:     newCatalogue("element"),
		surfaces:     map[string]*surface{},
		nodeSurfaces: map[string]*set{},
		variants:     map[table.Material]int32{},
		properties:   map[string]*properties{},
		orientations: map[string]*block{},
		placements:   map[string][]func(vector) vector{},
		plane:        deckAxes,
		joints:       newJoints(),
	}
	blocks := gather(lines)
	d.chooseDialect(options.Dialect, blocks)
	blocks = d.plan(d.instantiate(blocks))
	// Each phase is completed before the next begins, even if it has no blocks.
	completions := [stepPhase]func(){
		placementPhase: d.completeMesh, sectionPhase: d.completeMaterials, jointPhase: d.completeCoupling,
	}
	for p, complete := range completions {
		if blocks = d.readPhase(phase(p), blocks); d.err == nil && complete != nil {
			complete()
		}
	}
	if d.err == nil {
		d.readStepsInDialect(blocks)
	}
	if d.err == nil {
		d.makeGroups()
	}
	if d.err != nil {
		return nil, d.err
	}
	return &d.part, nil
}

// readPhase reads the leading blocks that belong to a phase, and returns the rest.
func (d *deck) readPhase(p phase, blocks []*block) []*block {
	for ; d.err == nil && len(blocks) > 0 && keywords[blocks[0].key].phase == p; blocks = blocks[1:] {
		d.at, d.scope = blocks[0].line, blocks[0].instance
		keywords[blocks[0].key].read(d, blocks[0])
	}
	return blocks
}

// A deck is what has been read so far.
type deck struct {
	cursor
	dialect
	name       string
	ignore     []string
	part       part.Part
	conduction bool
	elastic    *block // the first keyword that rules conduction out
	heated     bool   // it has a *TEMPERATURE
	work       int    // members of sets and loads handled so far

	instances  []string                         // their names
	scope      string                           // the instance of the current block, if any
	placements map[string][]func(vector) vector // the moves of each instance

	nodes, elements *catalogue
	used            []bool // by node: an element with stiffness has it
	cells           []meshCell
	firstElements   line // the keyword of the first plane ones
	plane           plane
	height, extent  float64 // of a 2D mesh: where its plane was along the normal, and its size
	surfaces        map[string]*surface
	nodeSurfaces    map[string]*set

	properties   map[string]*properties // by material
	material     *properties            // the one being defined
	variants     map[table.Material]int32
	orientations map[string]*block // by key; read only if used

	joints
	steps
}

func (d *deck) ignores(subject string) bool { return slices.Contains(d.ignore, subject) }

// gather puts each data line under its keyword.
func gather(lines []line) (blocks []*block) {
	for i, l := range lines {
		if l.isKeyword() {
			blocks = append(blocks, parseKeyword(l))
			blocks[len(blocks)-1].data = lines[i+1 : i+1]
		} else if len(blocks) > 0 {
			b := blocks[len(blocks)-1]
			b.data = b.data[:len(b.data)+1]
		}
	}
	return blocks
}

// refuse records an error that belongs to no one line.
func (d *deck) refuse(format string, args ...any) {
	if d.err == nil {
		d.err = fault.Input("%s: %s", d.name, fmt.Sprintf(format, args...))
	}
}

func (d *deck) note(format string, args ...any) {
	const most = 100
	note := d.name + ": " + fmt.Sprintf(format, args...)
	if len(d.part.Notes) < most && !slices.Contains(d.part.Notes, note) {
		d.part.Notes = append(d.part.Notes, note)
	}
}

// afford counts n more members of sets or loads against the limit, since one
// short line can double a set.
func (d *deck) afford(n int) bool {
	if d.work += n; d.work > groups.MaxMembers {
		d.fail("the sets and loads list more than %d members in all; remove those that are not needed", groups.MaxMembers)
	}
	return d.err == nil
}
