package chart

import (
	"io"

	"gonum.org/v1/plot/vg/draw"
)

// Stack shows heat maps one above the other.
type Stack []Heatmap

// SVG implements Chart.
func (s Stack) SVG(w io.Writer) error { return render(s.layout, figure.svg, w) }

// PNG implements Chart.
func (s Stack) PNG(w io.Writer) error { return render(s.layout, figure.png, w) }

func (s Stack) layout() (whole figure, err error) {
	panels := make([]figure, len(s))
	for i, h := range s {
		if panels[i], err = h.layout(); err != nil {
			return whole, err
		}
		whole.height += panels[i].height
	}
	whole.paint = func(c draw.Canvas) {
		for _, panel := range panels {
			c.Min.Y = c.Max.Y - panel.height + 2*margin
			panel.paint(c)
			c.Max.Y -= panel.height
		}
	}
	return whole, nil
}
