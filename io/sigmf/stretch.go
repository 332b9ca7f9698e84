package sigmf

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// Stretch is a run of samples with one carrier and one geometry.
type Stretch struct {
	Start     int64   // the first sample, counted from that of the dataset
	Frequency float64 // the carrier in hertz, or 0

	// Positions is the place of each channel in metres, from the spatial extension:
	// x is the boresight, and z is up. It is nil if they are not known.
	Positions [][3]float64
	// Unusable says why a geometry that is given yields no positions.
	Unusable error
	// PhaseOffset is the phase of all channels against those of other recordings, in degrees.
	PhaseOffset float64
}

// stretches joins the segments that agree. One that leaves a field out keeps the
// value of the segment before, and those before the first value take that.
func (d *document) stretches(offset float64, channels int) []Stretch {
	segments := slices.SortedStableFunc(slices.Values(d.Captures), func(a, b segment) int { return cmp.Compare(a.Start, b.Start) })
	var now Stretch
	geometry := d.Global.Geometry
	for _, c := range slices.Backward(segments) {
		if now.Frequency = cmp.Or(c.Frequency, now.Frequency); c.Geometry != nil && d.Global.Geometry == nil {
			geometry = c.Geometry
		}
	}
	first := number(d.Global.FirstElement)
	now.Positions, now.Unusable = positionsOf(geometry, first, channels)
	all := []Stretch{now}
	for _, c := range segments {
		now.Start, now.Frequency = int64(min(max(c.Start-offset, 0), 1<<53)), cmp.Or(c.Frequency, now.Frequency)
		if now.PhaseOffset = number(c.PhaseOffset); c.Geometry != nil {
			now.Positions, now.Unusable = positionsOf(c.Geometry, first, channels)
		}
		switch last := &all[len(all)-1]; {
		case last.Start == now.Start:
			*last = now
		case last.Frequency != now.Frequency || !slices.Equal(last.Positions, now.Positions):
			all = append(all, now)
		}
	}
	return all
}

// number returns 0 for a field that is missing, or is no number.
func number(field json.RawMessage) (v float64) {
	if json.Unmarshal(field, &v) != nil {
		return 0
	}
	return v
}

// positionsOf reads spatial:element_geometry, which lists either the dataset's
// channels, or a whole array in which they start at the element first.
func positionsOf(geometry json.RawMessage, first float64, channels int) ([][3]float64, error) {
	var elements []struct {
		Point   []*float64
		Unknown bool
	}
	if geometry != nil && json.Unmarshal(geometry, &elements) != nil {
		return nil, errors.New(`spatial:element_geometry is not a list of {"point": [x, y, z]}`)
	}
	switch {
	case len(elements) == 0:
		return nil, nil
	case len(elements) == channels:
	case isCount(first) && first+float64(channels) <= float64(len(elements)):
		elements = elements[int(first):][:channels]
	default:
		return nil, fmt.Errorf("spatial:element_geometry has %d points, for %d channels from element %g on", len(elements), channels, first)
	}
	var positions [][3]float64
	for i, e := range elements {
		if e.Unknown {
			continue
		}
		if len(e.Point) != 3 || slices.Contains(e.Point, nil) {
			return nil, fmt.Errorf("spatial:element_geometry has no point [x, y, z] for channel %d", i)
		}
		positions = append(positions, [3]float64{*e.Point[0], *e.Point[1], *e.Point[2]})
	}
	if positions != nil && len(positions) < channels {
		return nil, fmt.Errorf("spatial:element_geometry marks %d of the %d points as unknown", channels-len(positions), channels)
	}
	if len(positions) > 1 && len(slices.Compact(slices.Clone(positions))) == 1 {
		return nil, errors.New("spatial:element_geometry puts every channel at the same place")
	}
	return positions, nil
}
