package capture

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
)

// cubeOrder places the samples of a frame among its stored values, taken as real
// and imaginary parts in turn. An I is part pulses[p] + sensors[s] + samples[k].
type cubeOrder struct {
	size                     int // the stored values of a frame
	pulses, sensors, samples []int
	q                        int // from an I to its Q
	qFirst                   bool
	idle                     []int // as sensors, the lanes that have no receiver
}

func (o *cubeOrder) gather(dst []complex128, parts []float64) {
	for _, pulse := range o.pulses {
		for _, sensor := range o.sensors {
			i, q := parts[pulse+sensor:], parts[pulse+sensor+o.q:]
			if o.qFirst {
				i, q = q, i
			}
			for k, at := range o.samples {
				dst[k] = complex(i[at], q[at])
			}
			dst = dst[len(o.samples):]
		}
	}
}

// arrange readies c.values to read a frame at a time, and c.order to sort it.
func (c *Cube) arrange(a *array, l CubeLayout, p picks, qFirst bool) error {
	v, err := wholeView(a)
	if err != nil {
		return err
	}
	if err := v.cut(p.cut); err != nil {
		return err
	}
	names := l.Axes
	if last := len(v.axes) - 1; last == len(names) && v.axes[last].pair && v.axes[last].size == 2 {
		names, l.IQ = append(slices.Clone(names), "iq"), cmp.Or(l.IQ, "iq")
	}
	if len(v.axes) != len(names) {
		return fault.WithHint(fault.Usagef("--axes names %d axes, but the shape is %s", len(names), v.shape()),
			"name each axis that is left after any --select; --shape cuts the values into other axes")
	}
	c.Layout = fmt.Sprintf("%s%s, as (%s)", a.describe(), v.words, strings.Join(names, ", "))
	c.Real, c.Compressed = !a.complex && l.IQ == "", slices.Contains(names, "range")
	c.order.qFirst = qFirst != a.qFirst != strings.HasPrefix(l.IQ, "q") && !c.Real
	stored := v.axes[len(v.axes)-1]
	offsets, err := c.flatten(v, names, a.endless())
	if err != nil {
		return err
	}
	if c.order.q = 1; l.IQ != "" {
		last := names[len(names)-1]
		cut := stored.size != a.shape[len(a.shape)-1] || stored.stride < 0 || a.complex && stored.stride != 1
		if offsets[last], c.order.q = splitIQ(offsets[last], a.complex, l.IQ); offsets[last] == nil || cut && !(a.complex && c.order.q == 1) {
			return fault.WithHint(fault.Usagef("--iq %s does not fit a last axis (%s) of length %d", l.IQ, last, stored.size),
				"I and Q must fill that axis, and --select must leave it whole")
		}
	}
	along := func(names ...string) []int {
		for _, name := range names {
			if offsets[name] != nil {
				return offsets[name]
			}
		}
		return []int{0}
	}
	c.order.pulses, c.order.samples = along("pulse"), along("sample", "range")
	c.Pulses, c.Samples = len(c.order.pulses), len(c.order.samples)
	c.values.view, c.values.Sensors, c.values.Real = v, 1, !a.complex
	return c.mergeSensors(along("tx"), along("rx", "sensor"), offsets["tx"] != nil, l, p.channels)
}

// flatten makes every value of v a snapshot: frame after frame, and within a
// frame in stored order. It returns where each other axis puts its entries.
func (c *Cube) flatten(v *view, names []string, endless bool) (map[string][]int, error) {
	byStride := slices.Clone(v.axes)
	slices.SortStableFunc(byStride, func(a, b axis) int { return cmp.Compare(max(a.stride, -a.stride), max(b.stride, -b.stride)) })
	offsets, frames := map[string][]int{}, axis{size: 1}
	c.order.size, v.axes = 1, nil
	for _, ax := range byStride {
		name := names[ax.number]
		if name == "frame" {
			frames = ax
			continue
		}
		if ax.size > maxFrame/c.order.size {
			return nil, fault.WithHint(fmt.Errorf("has frames of over %d values", maxFrame), "cut it into frames with --shape and the axis frame, or take a part with --select")
		}
		for i := range ax.size {
			offsets[name] = append(offsets[name], 2*i*c.order.size)
		}
		c.order.size, v.axes = c.order.size*ax.size, append(v.axes, ax)
	}
	v.axes = append(v.axes, frames)
	slices.Reverse(v.axes)
	v.coalesce()
	v.sensors, v.rows = []int64{0}, spans{{step: 1, count: frames.size * c.order.size}}
	if c.Snapshots, c.values.Snapshots = frames.size, v.rows.count(); endless {
		c.Snapshots, c.values.Snapshots = -1, -1
	}
	return offsets, nil
}

// splitIQ takes the offsets of the values along the last axis, and returns those
// of each I and the distance to its Q; or nil if the layout does not fit.
func splitIQ(values []int, isComplex bool, layout string) (is []int, q int) {
	var numbers []int
	for _, at := range values {
		if numbers = append(numbers, at); isComplex {
			numbers = append(numbers, at+1)
		}
	}
	run := len(layout) / 2 // the Is that stand together
	if layout == "planar" {
		run = len(numbers) / 2
	}
	if len(numbers) < 2 || len(numbers)%(2*run) != 0 {
		return nil, 0
	}
	for group := range slices.Chunk(numbers, 2*run) {
		is = append(is, group[:run]...)
	}
	return is, numbers[run] - numbers[0]
}

// mergeSensors makes the virtual array, and picks from it. With a profile, its
// transmitters stand in the order of their numbers, whatever that of their turns.
func (c *Cube) mergeSensors(transmitters, receivers []int, named bool, l CubeLayout, channels pick) error {
	if p := c.fit.profile; p != nil && len(receivers) > len(p.Receivers) {
		receivers, c.order.idle = receivers[:len(p.Receivers)], receivers[len(p.Receivers):]
	}
	c.StoredSensors = len(transmitters) * len(receivers)
	list, err := channels.list(c.StoredSensors, "sensors")
	if err != nil {
		return err
	}
	if c.Sensors = list.count(); c.Sensors > maxSensors {
		return fault.WithHint(tooManySensors(c.Sensors), "check the order of --axes, or pick some sensors with --channels")
	}
	if named {
		c.Transmitters, c.Receivers = len(transmitters), len(receivers)
	}
	turnOf := func(transmitter int) int { return transmitter }
	if p := l.Profile; p != nil && len(p.Transmitters)*len(p.Receivers) == c.StoredSensors {
		c.Transmitters, c.Receivers = len(p.Transmitters), len(p.Receivers)
		numbers := slices.Sorted(slices.Values(p.Transmitters))
		turnOf = func(transmitter int) int { return slices.Index(p.Transmitters, numbers[transmitter]) }
	}
	perTurn := cmp.Or(c.Receivers, c.StoredSensors)
	for _, s := range list {
		for i := range s.count {
			channel := s.start + i*s.step
			turn := turnOf(channel / perTurn)
			at := turn*perTurn + channel%perTurn
			c.Channels, c.Turns = append(c.Channels, channel), append(c.Turns, turn)
			c.order.sensors = append(c.order.sensors, transmitters[at/len(receivers)]+receivers[at%len(receivers)])
		}
	}
	return nil
}
