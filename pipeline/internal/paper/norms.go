package paper

import (
	"context"
	"fmt"
	"strings"
)

// voidNorms is the paper's table of ‖A‖ as a hole grows in a 4×4 grid.
func (p *page) voidNorms(context.Context) error {
	const rows, width, height = 4, 20.0, 12.5
	hole := [][2]int{{0, 1}, {1, 1}, {0, 2}, {1, 2}} // column and row
	published := []string{"0.900", "1.794, 2.007", "2.046, 2.598, 1.663", "3.427, 3.632, 3.427, 3.632"}

	p.row("voidNorms", "Voids (column, row)", "‖A‖, paper", "‖A‖, fvsa", "‖B‖, fvsa")
	var names, boxes []string
	for i, at := range hole {
		x, y := width*float64(at[0]), height*float64(at[1])
		names = append(names, fmt.Sprintf("(%d,%d)", at[0], at[1]))
		boxes = append(boxes, fmt.Sprintf("{box=[[%g,%g],[%g,%g]]}", x, y, x+width, y+height))
		_, exact, err := p.analyse("void-norms", "initial.void=["+strings.Join(boxes, ",")+"]")
		if err != nil {
			return err
		}
		ofVoids := func(norm []float64) string {
			var cells []string
			for _, at := range hole[:i+1] {
				cells = append(cells, fixed(norm[rows*at[0]+at[1]], 3))
			}
			return strings.Join(cells, ", ")
		}
		p.row("voidNorms", strings.Join(names, " "), published[i],
			ofVoids(exact.Diagnostics.NormA), ofVoids(exact.Diagnostics.NormB))
	}
	return nil
}
