package report

import (
	"io"
	"math"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestNamesStayText(t *testing.T) {
	const name = "<script>\"\x1b[2J\xff"
	drawing := func(w io.Writer) error { _, err := io.WriteString(w, name); return err }
	r := Report{Title: name, Conclusion: []string{name}, Sections: []Section{{
		Title: name, Text: []string{name}, Notes: []string{name},
		Table: [][]string{{name}, {name, name}}, Figures: []Figure{{name, drawing}},
	}}}
	var html, text strings.Builder
	if err := r.WriteHTML(&html); err != nil {
		t.Fatal(err)
	}
	if page := html.String(); strings.Contains(page, "<script") || !strings.Contains(page, "&lt;script&gt;") || !utf8.ValidString(page) {
		t.Errorf("the name did not stay text:\n%s", page)
	}
	if err := r.WriteText(&text); err != nil || strings.Contains(text.String(), "\x1b") {
		t.Errorf("error %v, text %q", err, text.String())
	}
}

func TestPeakSidelobeOfAUniformLine(t *testing.T) {
	const sensors, steps = 64, 4001
	pattern := make([]float64, steps)
	for i := range pattern {
		half := math.Pi / 2 * (float64(2*i)/(steps-1) - 1 + 1e-9)
		pattern[i] = 20 * math.Log10(math.Abs(math.Sin(sensors*half)/math.Sin(half)/sensors))
	}
	// Neither starting beside the peak nor a swollen main lobe changes it.
	swollen := append([]float64(nil), pattern...)
	swollen[steps/2+30] = 10
	if got := PeakSidelobe(swollen, pattern, steps/2-3); math.Abs(got+13.26) > 0.02 {
		t.Errorf("got %.3f dB, want -13.26", got)
	}
	if one := []float64{1, 2, 1}; !math.IsNaN(PeakSidelobe(one, one, 1)) {
		t.Error("a pattern with one lobe has a sidelobe")
	}
}
