// Package sigmf reads the metadata of SigMF recordings, and finds their
// samples in a dataset file or an archive.
package sigmf

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"bfkit/io/internal/stamp"
)

// The extensions of the two files of a recording.
const (
	MetaExt = ".sigmf-meta"
	DataExt = ".sigmf-data"
)

const maxMeta = 32 << 20 // bytes

// Meta is what a recording's metadata says of its samples.
type Meta struct {
	DataType    string    // such as "ci16_le"
	Channels    int       // 0 if not stated, which stands for 1
	Rate        float64   // hertz, or 0
	Frequencies []float64 // the carrier in hertz, and each that it is retuned to
	Start       time.Time // of the first sample, or zero
	Dataset     string    // the name of the file of samples, if not the usual one

	// Stretches has an entry for the first sample, and for each at which the
	// carrier or the geometry changes.
	Stretches []Stretch
	// Unknown lists the extensions that the recording requires, and that this package does not know.
	Unknown []string
	// BadTime is the first segment's core:datetime, as JSON, if that is no date and time.
	BadTime string

	headers  []header
	trailing int64
}

// header is a number of bytes that come before a sample, and are none.
type header struct{ sample, size int64 }

// document is the part of the JSON that matters here. Counts are floats, as
// some writers spell 4 as 4.0.
type document struct {
	Global struct {
		DataType     string   `json:"core:datatype"`
		Channels     *float64 `json:"core:num_channels"`
		Rate         float64  `json:"core:sample_rate"`
		Dataset      string   `json:"core:dataset"`
		Offset       float64  `json:"core:offset"`
		Trailing     float64  `json:"core:trailing_bytes"`
		MetadataOnly bool     `json:"core:metadata_only"`

		Extensions   json.RawMessage `json:"core:extensions"`
		FirstElement json.RawMessage `json:"spatial:channel_index"`
		Geometry     json.RawMessage `json:"spatial:element_geometry"`
	}
	Captures []segment
}

type segment struct {
	Start     float64 `json:"core:sample_start"`
	Header    float64 `json:"core:header_bytes"`
	Frequency float64 `json:"core:frequency"`

	DateTime json.RawMessage `json:"core:datetime"`

	Geometry    json.RawMessage `json:"spatial:element_geometry"`
	PhaseOffset json.RawMessage `json:"spatial:phase_offset"`
}

// asUTF8 follows any byte-order mark. SigMF asks for UTF-8, but an editor may save another.
func asUTF8(r io.Reader) io.Reader { return transform.NewReader(r, unicode.BOMOverride(transform.Nop)) }

// ReadMeta parses a .sigmf-meta file.
func ReadMeta(r io.Reader) (Meta, error) {
	text, err := io.ReadAll(io.LimitReader(asUTF8(r), maxMeta+1))
	if err != nil {
		return Meta{}, err
	}
	if len(text) > maxMeta {
		return Meta{}, fmt.Errorf("the SigMF metadata is over the limit of %d bytes", maxMeta)
	}
	var doc document
	if err := json.Unmarshal(text, &doc); err != nil {
		return Meta{}, fmt.Errorf("the SigMF metadata is cut short or damaged: %w", err)
	}
	if err := doc.check(); err != nil {
		return Meta{}, fmt.Errorf("the SigMF metadata %w", err)
	}
	return doc.meta(), nil
}

func isCount(x float64) bool { return x >= 0 && x <= 1<<53 && x == float64(int64(x)) }

func (d *document) check() error {
	g := d.Global
	switch {
	case g.DataType == "":
		return errors.New("has no core:datatype")
	case g.MetadataOnly:
		return errors.New("says that there are no samples (core:metadata_only)")
	case g.Channels != nil && (*g.Channels < 1 || !isCount(*g.Channels)):
		return fmt.Errorf("gives %g channels", *g.Channels)
	case g.Rate < 0:
		return fmt.Errorf("gives a sample rate of %g", g.Rate)
	case !isCount(g.Trailing):
		return fmt.Errorf("gives %g trailing bytes", g.Trailing)
	case g.Dataset != "" && (!filepath.IsLocal(g.Dataset) || strings.ContainsAny(g.Dataset, `/\`)):
		return fmt.Errorf("names the dataset %.80q, which is not a file beside it", g.Dataset)
	}
	for _, c := range d.Captures {
		if c.Header != 0 && !(isCount(c.Header) && isCount(c.Start) && isCount(g.Offset)) {
			return fmt.Errorf("gives %g header bytes at sample %g", c.Header, c.Start)
		}
	}
	return nil
}

func (d *document) meta() Meta {
	g := d.Global
	m := Meta{DataType: g.DataType, Rate: g.Rate, Dataset: g.Dataset, trailing: int64(g.Trailing)}
	if g.Channels != nil {
		m.Channels = int(*g.Channels)
	}
	// Sample indices start at core:offset, though some writers start them at 0.
	if slices.ContainsFunc(d.Captures, func(c segment) bool { return c.Start < g.Offset }) {
		g.Offset = 0
	}
	for _, c := range d.Captures {
		if c.Header != 0 {
			m.headers = append(m.headers, header{sample: int64(c.Start - g.Offset), size: int64(c.Header)})
		}
		if c.Frequency != 0 {
			m.Frequencies = append(m.Frequencies, c.Frequency)
		}
	}
	if len(d.Captures) > 0 {
		first := d.Captures[0]
		m.Start = first.timeOf(g.Offset, g.Rate)
		if text := string(first.DateTime); first.time().IsZero() && !slices.Contains([]string{"", "null", `""`}, text) {
			m.BadTime = text
		}
	}
	m.Frequencies = slices.Compact(m.Frequencies)
	m.Stretches, m.Unknown = d.stretches(g.Offset, max(m.Channels, 1)), unknownRequired(g.Extensions)
	return m
}

// time returns the time of the segment's first sample, or zero.
func (c segment) time() time.Time {
	var text string
	if json.Unmarshal(c.DateTime, &text) != nil {
		return time.Time{}
	}
	return stamp.Parse(text)
}

// timeOf returns the time of a sample, or zero if the segment does not give it.
func (c segment) timeOf(sample, rate float64) time.Time {
	t := c.time()
	switch {
	case t.IsZero(), sample != c.Start && rate == 0:
		return time.Time{}
	case sample == c.Start:
		return t
	}
	return t.Add(time.Duration((sample - c.Start) / rate * float64(time.Second)))
}
