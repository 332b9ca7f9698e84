// Package stamp reads the dates and times that files record.
package stamp

import (
	"strings"
	"time"
)

// Parse reads a date and time of ISO 8601, in UTC unless it says otherwise. A space may
// stand for the T, and the zone may lack its colon. Any other text gives the zero time.
func Parse(text string) time.Time {
	text = strings.Replace(strings.ToUpper(strings.TrimSpace(text)), " ", "T", 1)
	for _, zone := range []string{"Z07:00", "Z0700", "Z07", "", " Z07:00", " Z0700", " UTC"} {
		if t, err := time.Parse("2006-01-02T15:04:05"+zone, text); err == nil {
			return t
		}
	}
	return time.Time{}
}
