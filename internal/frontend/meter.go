package frontend

import (
	"hash/crc32"
	"math"
	"slices"

	"bfkit/internal/linalg"
)

const (
	// closeSamples is how many samples at the start of a capture are all metered.
	closeSamples = 1 << 18
	// stride is the step between the rows that are metered after those. It is prime, so as
	// not to keep time with a pulse.
	stride = 61
	// digestSamples is how many samples a Digest covers.
	digestSamples = 1 << 17
)

// Meter watches the samples of a capture as they are first read, for faults of the
// recording. What it finds does not depend on how the rows are cut into pieces.
type Meter struct {
	sensors int
	seen    int // rows
	row     []complex128

	levels          sums
	counted         int     // rows, whatever their weight
	power, squared  float64 // the sums of a row's power and of its square
	steps           float64 // the sum of the power of the change from one row to the next
	previous        []complex128
	peaks           [][2]peak // of each sensor: its greatest parts, and its least with their sign turned
	real            bool
	bottom, ceiling float64 // the least value that integer samples can have, and within an 8-bit step the greatest

	digest   Digest
	digested int            // samples
	rounded  [2][]complex64 // this row and the last, in the precision that every format keeps
}

// Digest tells the samples of one capture from those of another, whatever their files. It
// covers the first rows that are unlike the one before, so it sees past any silence.
type Digest struct {
	Ordered  uint32
	AnyOrder uint32 // the same for any order of the sensors, or of I and Q
}

// peak counts the samples at the greatest value so far, and at the next below it.
type peak struct {
	top, next     float64
	atTop, atNext int
	weight        float64 // of those at the top
}

func (p *peak) add(v, weight float64) {
	switch {
	case v > p.top:
		*p = peak{top: v, next: p.top, atTop: 1, atNext: p.atTop, weight: weight}
	case v == p.top:
		p.atTop, p.weight = p.atTop+1, p.weight+weight
	case v > p.next:
		p.next, p.atNext = v, 1
	default:
		p.atNext++
	}
}

// NewMeter returns a meter of samples that can swing fullScale either side of midpoint, or freely if that is 0.
func NewMeter(sensors int, real bool, fullScale, midpoint float64) *Meter {
	none := peak{top: math.Inf(-1), next: math.Inf(-1)}
	m := &Meter{sensors: sensors, real: real, peaks: slices.Repeat([][2]peak{{none, none}}, sensors), bottom: math.Inf(-1)}
	if fullScale > 0 {
		m.bottom, m.ceiling = midpoint-fullScale, midpoint+fullScale*127/128
	}
	return m
}

// measure shows m some rows, of which the first has the index given. It skips those that it has seen.
func measure[T linalg.Complex](m *Meter, first int, rows []T) {
	n := m.sensors
	m.watch(first+len(rows)/n, func(j int) { m.row = linalg.Convert(m.row, rows[(j-first)*n:][:n]) })
}

// AddSeries shows m the next rows, stored as one whole series for each sensor.
func (m *Meter) AddSeries(series []complex128) {
	first, length := m.seen, len(series)/m.sensors
	m.watch(first+length, func(j int) {
		m.row = m.row[:0]
		for at := j - first; at < len(series); at += length {
			m.row = append(m.row, series[at])
		}
	})
}

// watch takes in the rows up to end. fetch puts one of them in m.row.
func (m *Meter) watch(end int, fetch func(row int)) {
	near := max(64, closeSamples/m.sensors)
	for j := m.seen; j < end; j++ {
		signing := m.digested < digestSamples
		if !signing && j >= near {
			if j += (stride - j%stride) % stride; j >= end {
				break
			}
		}
		if fetch(j); signing {
			m.sign(j)
		}
		if j < near {
			m.add(1)
		} else if j%stride == 0 {
			m.add(stride)
		}
	}
	m.seen = max(m.seen, end)
}

// sign adds m.row, which is row j, to the digest.
func (m *Meter) sign(j int) {
	m.rounded[0] = linalg.Convert(m.rounded[0], m.row)
	row := m.rounded[0]
	if slices.ContainsFunc(m.row, linalg.NotFinite) || slices.Equal(row, m.rounded[1]) {
		return
	}
	m.digest.Ordered = crc32.Update(m.digest.Ordered+uint32(j), crc32.IEEETable, rawBytes(row))
	for _, v := range row {
		m.digest.AnyOrder += (mix(real(v)) + mix(imag(v))) * uint32(2*j+1)
	}
	m.digested += len(row)
	m.rounded[0], m.rounded[1] = m.rounded[1], row
}

// mix spreads the bits of v, of which an integer's lowest are all zero, over the whole word.
func mix(v float32) uint32 {
	bits := math.Float32bits(v)
	return (bits ^ bits>>16) * 0x9e3779b1
}

// add counts m.row as so many rows.
func (m *Meter) add(weight float64) {
	row := m.row
	power := linalg.Energy(row)
	if !(power <= math.MaxFloat64) || power == 0 && gap(row) {
		return
	}
	m.levels.add(row, weight)
	m.counted, m.power, m.squared = m.counted+1, m.power+power, m.squared+power*power
	for i, v := range m.previous {
		m.steps += linalg.AbsSquared(row[i] - v)
	}
	for i, v := range row {
		high, low := &m.peaks[i][0], &m.peaks[i][1]
		if real(v) >= high.next {
			high.add(real(v), weight)
		}
		if -real(v) >= low.next {
			low.add(-real(v), weight)
		}
		if m.real {
			continue
		}
		if imag(v) >= high.next {
			high.add(imag(v), weight)
		}
		if -imag(v) >= low.next {
			low.add(-imag(v), weight)
		}
	}
	m.row, m.previous = m.previous, row
}

// Digest returns that of the rows so far.
func (m *Meter) Digest() Digest { return m.digest }

// ReadDigest reads as much of the capture as its Digest covers, and returns that.
func (c *Capture) ReadDigest() (Digest, error) {
	err := c.skim(func([]complex128) bool { return c.Meter.digested < digestSamples })
	return c.Meter.digest, err
}
