package riff

import (
	"encoding/binary"
	"strings"
	"time"
)

// Start returns the time of the first sample of the Broadcast WAV file that head
// begins, as if the recorder's clock kept UTC. Its bext chunk (EBU Tech 3285) has the
// date, and the samples since midnight. Without those, the result is zero.
func Start(head []byte, rate int) time.Time {
	const dateAt, dateSize, referenceAt = 320, 10, 338
	le := binary.LittleEndian
	for rest := head[min(magicSize, len(head)):]; len(rest) >= 8+referenceAt+8 && rate > 0; {
		name, size, body := string(rest[:4]), uint64(le.Uint32(rest[4:])), rest[8:]
		if name == "data" || size+size&1 > uint64(len(body)) {
			break
		}
		if rest = body[size+size&1:]; name != "bext" || size < referenceAt+8 {
			continue
		}
		digits := strings.NewReplacer("-", "", "_", "", ":", "", " ", "", ".", "", "/", "").Replace(string(body[dateAt:][:dateSize]))
		date, err := time.Parse("20060102", digits)
		if seconds := float64(le.Uint64(body[referenceAt:])) / float64(rate); err == nil && seconds > 0 && seconds < 1e8 {
			return date.Add(time.Duration(seconds*float64(time.Second) + 0.5))
		}
	}
	return time.Time{}
}
