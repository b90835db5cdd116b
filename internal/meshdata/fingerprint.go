package meshdata

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/zeebo/xxh3"
)

// Fingerprint identifies the nodes and elements. Materials, supports and loads
// are left out, so that a design stays valid when they change.
func (m *Mesh) Fingerprint() string {
	hash := xxh3.New()
	var row []byte
	for i := range m.Nodes {
		row = row[:0]
		for _, x := range m.Nodes[i].Position {
			// Single precision survives other programs' rewriting; adding 0 turns −0 into 0.
			row = binary.LittleEndian.AppendUint32(row, math.Float32bits(float32(x)+0))
		}
		_, _ = hash.Write(row)
	}
	for i := range m.Elements {
		row = append(row[:0], m.Elements[i].Kind.String()...)
		for _, node := range m.Elements[i].Nodes {
			row = binary.LittleEndian.AppendUint32(row, uint32(node))
		}
		_, _ = hash.Write(row)
	}
	return fmt.Sprintf("%016x", hash.Sum64())
}
