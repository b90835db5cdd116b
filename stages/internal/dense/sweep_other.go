//go:build !amd64

package dense

func multiplyBlocks(a *Blocks[float64], s *sweep) { multiplyPortable(a, s) }
func relaxBlocks(a *Blocks[float32], s *sweep)    { relaxPortable(a, s) }
