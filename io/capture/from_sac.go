package capture

import (
	"io"
	"math"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/internal/geodetic"
	"bfkit/io/internal/sac"
	"bfkit/io/internal/sample"
)

func openSAC(in *input.File, _ Options) (*array, error) {
	h, err := sac.Parse(in.Peek(sac.HeaderSize))
	if err != nil {
		return nil, fault.WithHint(err, "save the trace as evenly spaced samples; SAC's INTERPOLATE makes them")
	}
	p := pipePayload(in, 4*int64(h.Samples))
	if in.Seekable() || h.FooterSize > 0 {
		p, err = sacSection(in, &h)
	} else {
		_, err = io.CopyN(io.Discard, in, sac.HeaderSize)
	}
	if err != nil {
		return nil, err
	}
	a := newArray(formatSAC, []int{h.Samples, 1}, sample.Type{Kind: sample.Float, Size: 4, BigEndian: h.BigEndian}, p)
	a.oriented, a.rate, a.start = true, h.Rate, h.Start
	if h.Station != "" {
		a.source = "station " + printable(h.Station)
	}
	if !math.IsNaN(h.Latitude) && !math.IsNaN(h.Longitude) {
		a.site = &Site{h.Latitude, h.Longitude, h.Height}
		if err := (geodetic.Point{Latitude: h.Latitude, Longitude: h.Longitude}).Check(); err != nil || math.IsInf(h.Height, 0) {
			a.site = nil
			a.warn("the station's position is ignored: latitude %g°, longitude %g° and height %g m are no place on the Earth", h.Latitude, h.Longitude, h.Height)
		}
	}
	return a, nil
}

// sacSection returns the samples of a file, and refines h by any footer.
func sacSection(in *input.File, h *sac.Header) (*payload, error) {
	file, err := in.Section()
	if err != nil {
		return nil, err
	}
	p := sectionPayload(io.NewSectionReader(file, sac.HeaderSize, 4*int64(h.Samples)))
	footer := make([]byte, h.FooterSize)
	if err := p.checkSize(max(file.Size()-int64(sac.HeaderSize+len(footer)), 0)); err != nil {
		return nil, fault.WithHint(err, "copy it again; a SAC file holds one trace, and --join reads several files")
	}
	if _, err := file.ReadAt(footer, sac.HeaderSize+p.size); err != nil && len(footer) > 0 {
		return nil, err
	}
	h.Refine(footer)
	return p, nil
}
