package console

import "testing"

func TestWrap(t *testing.T) {
	for _, c := range []struct {
		text          string
		start, indent int
		want          string
	}{
		{" ", 0, 2, ""},
		{"αβγ   δεζη", 0, 2, "αβγ δεζη"},
		{"αβγ δεζη", 1, 0, "αβγ\nδεζη"},
		{"one two six ten", 0, 2, "one two\n  six\n  ten"},
		{"beamforming is", 4, 4, "beamforming\n    is"},
	} {
		if got := Wrap(c.text, 8, c.start, c.indent); got != c.want {
			t.Errorf("%q from column %d: got %q, want %q", c.text, c.start, got, c.want)
		}
	}
}
