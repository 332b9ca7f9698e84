package chart

import "testing"

func TestCropYCutsTheLastRowAndKeepsItsSpeck(t *testing.T) {
	whole := Heatmap{X: []float64{0}, Y: []float64{5, 15, 25}, Z: []float64{0, 1, 2}, Specks: []Mark{{Y: 15}, {Y: 25}}}
	h, z := CropY(Stack{whole}, Range{-100, 22}).(Stack)[0], Range{0, 2}
	if y, s := h.shownY(), h.shownSpecks(); y != (Range{0, 22}) || s[0].Y != 15 || s[1].Y != 21 {
		t.Errorf("got the span %v and the specks %v", y, s)
	}
	img := h.image(z)
	for y, want := range map[float64]float64{1: 0, 9.5: 0, 10.5: 1, 19.5: 1, 20.5: 2, 21.9: 2} {
		if img.At(0, int(imageHeight*(1-y/22))) != palette()[z.shade(want)] {
			t.Errorf("at %g the colour is not that of %g", y, want)
		}
	}
	if got := CropY(whole, Range{40, 50}).(Heatmap).shownY(); got != (Range{0, 30}) {
		t.Errorf("limits that miss the rows leave %v", got)
	}
}
