package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	keyWidth  vg.Length = 28
	keyGap    vg.Length = 6
	keyHeight vg.Length = 15
)

// key is one entry of a legend.
type key struct {
	name          string
	pen           pen
	line, markers bool
}

// withLegend returns the figure of p with the named keys in columns under it.
func withLegend(p *plot.Plot, height vg.Length, all []key) figure {
	const indent = 3 * margin
	const room = width - 2*margin - indent
	style := textStyle(smallSize)
	var keys []key
	column := keyWidth
	for _, k := range all {
		if k.name != "" {
			k.name = fit(k.name, smallSize, room-keyWidth-4*keyGap)
			column = max(column, keyWidth+3*keyGap+style.Width(k.name))
			keys = append(keys, k)
		}
	}
	columns := max(1, int(room/column))
	below := keyHeight * vg.Length((len(keys)+columns-1)/columns)
	if below > 0 {
		below += keyGap
	}
	return figure{height + below, func(c draw.Canvas) {
		p.Draw(draw.Crop(c, 0, -margin, below, 0))
		for i, k := range keys {
			x := c.Min.X + indent + column*vg.Length(i%columns)
			y := c.Min.Y + below - keyGap - keyHeight*(vg.Length(i/columns)+0.5)
			if k.line {
				c.StrokeLine2(k.pen.line, x, y, x+keyWidth, y)
			}
			if k.markers {
				c.DrawGlyphNoClip(k.pen.glyph, vg.Point{X: x + keyWidth/2, Y: y})
			}
			c.FillText(style, vg.Point{X: x + keyWidth + keyGap, Y: y}, k.name)
		}
	}}
}
