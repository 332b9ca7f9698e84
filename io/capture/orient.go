package capture

import (
	"fmt"
	"slices"

	"bfkit/internal/sys/fault"
)

// refusalRatio is how many times more sensors than snapshots an array may seem
// to have before it is taken to be transposed.
const refusalRatio = 4

// sensorAxis takes any I/Q axis out of v, and returns the index of the axis of
// sensors among those left.
func (v *view) sensorAxis(a *array, channels pick, o Options) (int, error) {
	if len(v.axes) == 0 {
		return 0, errScalar
	}
	if o.SensorAxis != nil {
		return v.givenAxis(a, *o.SensorAxis)
	}
	shape := v.shape()
	if v.endsInIQ() {
		v.foldIQ()
	}
	for i := 0; i < len(v.axes) && len(v.axes) > 2; i++ {
		if v.axes[i].size == 1 {
			v.axes = slices.Delete(v.axes, i, i+1)
			i--
		}
	}
	switch len(v.axes) {
	case 1:
		v.axes = append(v.axes, axis{size: 1})
	case 2:
	default:
		return 0, fault.WithHint(fmt.Errorf("has the shape %s, but a capture is (snapshots, sensors)", shape),
			"cut it down with --select, as in --select :,:,0, or name the axis of sensors with --sensor-axis to merge the others into snapshots; for a radar cube, give --axes")
	}
	if a.oriented {
		return 1, nil
	}
	return v.guessAxis(a, channels, o.WantSensors)
}

func (v *view) givenAxis(a *array, given int) (int, error) {
	n := len(v.axes)
	if given < -n || given >= n {
		return 0, fault.WithHint(fault.Usagef("--sensor-axis %d is out of range for the shape %s", given, v.shape()),
			"axes count from 0, after --select")
	}
	k := (given + n) % n
	if v.endsInIQ() {
		if k == n-1 {
			a.warn("--sensor-axis %d makes the last axis of %s two real sensors; if it is I and Q, name another axis", given, v.shape())
		} else {
			v.foldIQ()
		}
	}
	v.words += fmt.Sprintf(", sensors on axis %d", k)
	return k, nil
}

// endsInIQ reports whether the last axis is I and Q. In a matrix it is not: two
// real columns are two sensors.
func (v *view) endsInIQ() bool {
	last := v.axes[len(v.axes)-1]
	return len(v.axes) > 2 && last.size == 2 && last.pair
}

func (v *view) foldIQ() {
	last := len(v.axes) - 1
	v.q, v.axes = v.axes[last].stride, v.axes[:last]
	v.words += ", I/Q on the last axis"
}

// guessAxis applies the sensor-axis rule to a matrix.
func (v *view) guessAxis(a *array, channels pick, want int) (int, error) {
	fits := func(k int) bool {
		list, err := channels.list(v.axes[k].size, "sensors")
		return err == nil && (list.count() == want || v.axes[k].size == want)
	}
	switch {
	case fits(0) && !fits(1):
		v.words += fmt.Sprintf(", sensors on axis %d", v.axes[0].number)
		return 0, nil
	case fits(1) && !fits(0):
		return 1, nil
	}
	snapshots, sensors := v.axes[0].size, v.axes[1].size
	if sensors <= snapshots {
		return 1, nil
	}
	first, second := v.axes[0].number, v.axes[1].number
	if sensors > refusalRatio*snapshots {
		limit := ""
		if sensors > maxSensors {
			limit = fmt.Sprintf(" (the limit is %d)", maxSensors)
		}
		return 0, fault.WithHint(fmt.Errorf("would have %d sensors%s but only %d snapshots, so its axes look swapped and --sensor-axis is needed", sensors, limit, snapshots),
			"give --sensor-axis %d if there are %d sensors, or --sensor-axis %d if there are %d", first, snapshots, second, sensors)
	}
	a.warn("read as %d sensors but only %d snapshots; give --sensor-axis %d if the axes are swapped, or --sensor-axis %d if not", sensors, snapshots, first, second)
	return 1, nil
}
