package main

import (
	"strings"
	"testing"
)

func TestManPagesListEveryFlag(t *testing.T) {
	all := commands()
	for _, c := range all {
		if !strings.Contains(mainPage(all), `bfkit\-`+c.name+"(1)") {
			t.Errorf("bfkit(1) does not refer to %s", c.name)
		}
		page := c.page()
		for _, o := range c.flags() {
			if !strings.Contains(page, strings.ReplaceAll("--"+o.name, "-", `\-`)) {
				t.Errorf("the page of %s lacks --%s", c.name, o.name)
			}
		}
	}
}

func TestRoffKeepsTextAsText(t *testing.T) {
	for text, want := range map[string]string{
		".npy files":    `\&.npy files`,
		`'a\b'`:         `\(aqa\eb\(aq`,
		"α of `--tol`.": `\[u03B1] of \fB\-\-tol\fR.`,
	} {
		if got := roff(text); got != want {
			t.Errorf("roff(%q) = %q, want %q", text, got, want)
		}
	}
}
