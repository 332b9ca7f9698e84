package stamp

import (
	"testing"
	"time"
)

func TestParse(t *testing.T) {
	want := time.Date(2024, 5, 21, 12, 0, 0, 25e7, time.UTC)
	for _, text := range []string{
		"2024-05-21T12:00:00.25Z", " 2024-05-21 12:00:00,25", "2024-05-21t12:00:00.25z", "2024-05-21T14:00:00.25+02:00",
		"2024-05-21T14:00:00.25+0200", "2024-05-21T14:00:00.25+02", "2024-05-21 07:00:00.25 -0500", "2024-05-21 12:00:00.25 UTC",
	} {
		if got := Parse(text); !got.Equal(want) {
			t.Errorf("%q is read as %v", text, got)
		}
	}
	for _, text := range []string{"", "01/05/2024 12:00:00", "2024-05-21 12:00:00 CET", "2024-13-01T00:00:00Z"} {
		if got := Parse(text); !got.IsZero() {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}
