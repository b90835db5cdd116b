package dense

import "unsafe"

// A row of a block fills three lanes, so AVX-512 has nothing to add to AVX2.

func multiplyBlocks(a *Blocks[float64], s *sweep) {
	if a.Width != 3 || active.set == portable {
		multiplyPortable(a, s)
		return
	}
	multiplyAVX2(s, unsafe.SliceData(a.Start), unsafe.SliceData(a.Col), unsafe.SliceData(a.Lower), &a.Diagonal[0])
}

func relaxBlocks(a *Blocks[float32], s *sweep) {
	if a.Width != 3 || active.set == portable {
		relaxPortable(a, s)
		return
	}
	relaxAVX2(s, unsafe.SliceData(a.Start), unsafe.SliceData(a.Col), unsafe.SliceData(a.Lower), &a.Diagonal[0])
}

//go:noescape
func multiplyAVX2(s *sweep, start, col *int32, lower, diagonal *float64)

//go:noescape
func relaxAVX2(s *sweep, start, col *int32, lower *float32, diagonal *float64)
