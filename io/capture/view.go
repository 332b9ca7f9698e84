package capture

import (
	"errors"
	"fmt"
	"slices"

	"bfkit/internal/sys/fault"
	"bfkit/io/npy"
)

// axis is one axis of a view. Strides and offsets count stored elements.
type axis struct {
	size   int
	stride int64
	number int  // what --sensor-axis calls it
	pair   bool // it is the last of a real array, and was stored with two entries
}

// view places the capture within an array: the sample of snapshot r and sensor
// s is element rowOffset(r) + sensors[s].
type view struct {
	base    int64
	axes    []axis // once the sensors are taken out, these merge into snapshots
	rows    spans  // indices into the merged axes
	sensors []int64
	q       int64 // from an I to its Q, if they lie along an axis; else 0
	words   string

	channels []int // the index of each sensor along its axis
	stored   int   // the length of that axis
}

func newView(a *array, p picks, o Options) (*view, error) {
	v, err := wholeView(a)
	if err != nil {
		return nil, err
	}
	if err := v.cut(p.cut); err != nil {
		return nil, err
	}
	k, err := v.sensorAxis(a, p.channels, o)
	if err != nil {
		return nil, err
	}
	sensors := v.axes[k]
	v.axes = slices.Delete(v.axes, k, k+1)
	v.coalesce()
	if err := v.pickSensors(sensors, p.channels); err != nil {
		return nil, err
	}
	snapshots := 1
	for _, ax := range v.axes {
		snapshots *= ax.size
	}
	v.rows, err = p.rows.list(snapshots, "snapshots")
	return v, err
}

// wholeView returns the view of all of a, with no axis yet chosen for sensors.
func wholeView(a *array) (*view, error) {
	if slices.Contains(a.shape, 0) {
		return nil, fault.WithHint(fmt.Errorf("is empty: its shape is %s", npy.FormatShape(a.shape)), "check the step that recorded or saved it")
	}
	v := &view{axes: make([]axis, len(a.shape))}
	stride := int64(1)
	for i := range a.shape {
		if !a.fortran {
			i = len(a.shape) - 1 - i
		}
		size := a.shape[i]
		if size < 0 {
			size = 1 << 56 / int(stride) // more than any stream delivers
		}
		v.axes[i] = axis{size: size, stride: stride, pair: !a.complex && i == len(a.shape)-1 && size == 2}
		stride *= int64(size)
	}
	return v, nil
}

func (v *view) shape() string {
	shape := make([]int, len(v.axes))
	for i, ax := range v.axes {
		shape[i] = ax.size
	}
	return npy.FormatShape(shape)
}

// cut applies --select.
func (v *view) cut(p pick) error {
	terms := slices.Clone(p.terms)
	at := slices.IndexFunc(terms, func(t term) bool { return t.kind == termEllipsis })
	if at >= 0 {
		terms = slices.Delete(terms, at, at+1)
	} else {
		at = len(terms)
	}
	if len(terms) > len(v.axes) {
		return fault.WithHint(fault.Usagef("--select %s has %d indices, but the shape is %s", p.text, len(terms), v.shape()),
			"give one index or slice for each axis; --rows and --channels take lists")
	}
	terms = slices.Insert(terms, at, slices.Repeat([]term{{step: 1}}, len(v.axes)-len(terms))...)
	var kept []axis
	for i, ax := range v.axes {
		things := fmt.Sprintf("entries on axis %d", i)
		s, err := p.resolve(terms[i], ax.size, things)
		if err != nil {
			return err
		}
		if s.count == 0 {
			return p.nothing(ax.size, things)
		}
		v.base += int64(s.start) * ax.stride
		if terms[i].kind == termSlice {
			kept = append(kept, axis{size: s.count, stride: int64(s.step) * ax.stride, number: len(kept), pair: ax.pair})
		}
	}
	if v.axes = kept; p.terms != nil {
		v.words += ", cut to " + v.shape()
	}
	return nil
}

// coalesce drops axes of one entry and joins those that run on into the next.
func (v *view) coalesce() {
	var joined []axis
	for _, ax := range v.axes {
		switch last := len(joined) - 1; {
		case ax.size == 1:
		case last >= 0 && joined[last].stride == ax.stride*int64(ax.size):
			joined[last].size *= ax.size
			joined[last].stride = ax.stride
		default:
			joined = append(joined, ax)
		}
	}
	v.axes = joined
}

func (v *view) pickSensors(ax axis, channels pick) error {
	list, err := channels.list(ax.size, "sensors")
	if err != nil {
		return err
	}
	if list.count() > maxSensors {
		return tooManySensors(list.count())
	}
	for _, s := range list {
		for i := range s.count {
			v.channels = append(v.channels, s.start+i*s.step)
			v.sensors = append(v.sensors, int64(s.start+i*s.step)*ax.stride)
		}
	}
	v.stored = ax.size
	return nil
}

func tooManySensors(n int) error {
	return fault.WithHint(fmt.Errorf("has %d sensors, over the limit of %d", n, maxSensors),
		"if the axes are swapped, give --sensor-axis; otherwise pick some sensors with --channels")
}

var errScalar = fault.WithHint(errors.New("holds a single number, not a capture"), "a capture is an array of (snapshots, sensors)")

// rowOffset returns the element at which row i of the merged axes starts. The
// last axis varies fastest, as in numpy.reshape.
func (v *view) rowOffset(i int) int64 {
	offset := v.base
	for k, ax := range slices.Backward(v.axes) {
		if k == 0 {
			return offset + int64(i)*ax.stride
		}
		offset += int64(i%ax.size) * ax.stride
		i /= ax.size
	}
	return offset
}

// reach returns the distance from a snapshot's first stored element to its last.
func (v *view) reach() int64 { return slices.Max(v.sensors) - slices.Min(v.sensors) }

// forward reports whether each snapshot is stored wholly after the one before.
func (v *view) forward() bool {
	extent := v.reach()
	for _, ax := range slices.Backward(v.axes) {
		if ax.stride <= extent {
			return false
		}
		extent += int64(ax.size-1) * ax.stride
	}
	return v.rows.rising()
}

// packed reports whether p stores the capture just as Read delivers it.
func (v *view) packed(p plane) bool {
	width := int64(p.typ.Width())
	for i, offset := range v.sensors {
		if (offset-v.sensors[0])*p.pitch != int64(i)*width {
			return false
		}
	}
	if len(v.rows) > 1 || v.rows[0].step != 1 || len(v.axes) > 1 {
		return false
	}
	return len(v.axes) == 0 || v.axes[0].stride*p.pitch == int64(len(v.sensors))*width
}

// split returns the planes of complex values, given those that are stored.
func (v *view) split(stored []plane) []plane {
	if v.q == 0 {
		return stored
	}
	i, q := stored[0], stored[0]
	if v.q == 1 {
		i.typ.Complex = true
		return []plane{i}
	}
	q.start += v.q * q.pitch
	return []plane{i, q}
}
