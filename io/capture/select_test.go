package capture

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestSlicesFollowNumPy(t *testing.T) {
	for text, want := range map[string][]int{ // of numpy.arange(6)
		":": {0, 1, 2, 3, 4, 5}, "2:": {2, 3, 4, 5}, ":-4": {0, 1}, "-1": {5}, "1::2": {1, 3, 5}, "::-2": {5, 3, 1},
		"4:1:-1": {4, 3, 2}, "-99:99:4": {0, 4}, "99:-99:-5": {5, 0}, "3,1,4:6,3": {3, 1, 4, 5, 3}, "[ 1 , 2 : 2 ]": {1}, "04": {4},
	} {
		p, err := parsePick("--rows", text, false)
		check(t, err)
		list, err := p.list(6, "snapshots")
		check(t, err)
		var got []int
		for _, s := range list {
			for i := range s.count {
				got = append(got, s.start+i*s.step)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q gives %v, want %v", text, got, want)
		}
	}
}

// drawSlice returns a slice of an axis, as text and as the indices that it means.
func drawSlice(t *rapid.T, size int) (text string, indices []int) {
	first, last := rapid.IntRange(0, size-1).Draw(t, "first"), rapid.IntRange(0, size-1).Draw(t, "last")
	step, stop := rapid.IntRange(1, 3).Draw(t, "step"), last+1
	if rapid.Bool().Draw(t, "whole") {
		first, last, step, stop = 0, size-1, 1, size
	}
	if last < first {
		step, stop = -step, last-1-size
	}
	for i := first; min(first, last) <= i && i <= max(first, last); i += step {
		indices = append(indices, i)
	}
	return fmt.Sprintf("%d:%d:%d", first, stop, step), indices
}

func drawList(t *rapid.T, size int) (text string, indices []int) {
	var parts []string
	for range rapid.IntRange(1, 2).Draw(t, "parts") {
		part, more := drawSlice(t, size)
		parts, indices = append(parts, part), append(indices, more...)
	}
	return strings.Join(parts, ","), indices
}

// Each stored value is its own position, so the capture says where it was read from.
func TestAnyViewOfAnyCube(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := rapid.SliceOfN(rapid.IntRange(1, 6), 2, 4).Draw(t, "shape")
		shape[rapid.IntRange(0, len(shape)-1).Draw(t, "long axis")] *= rapid.SampledFrom([]int{1, 150}).Draw(t, "stretch")
		fortran, sensorAxis := rapid.Bool().Draw(t, "fortran"), rapid.IntRange(0, len(shape)-1).Draw(t, "sensor axis")
		length := 1
		for _, size := range shape {
			length *= size
		}
		var cut []string
		var sensors []int
		rows, before := []int{0}, 1
		for k, size := range shape {
			stride := length / before / size
			if fortran {
				stride = before
			}
			before *= size
			text, indices := drawSlice(t, size)
			cut = append(cut, text)
			outer, into := rows, &rows
			if k == sensorAxis {
				outer, into = []int{0}, &sensors
			}
			*into = nil
			for _, offset := range outer {
				for _, i := range indices {
					*into = append(*into, offset+i*stride)
				}
			}
		}
		rowText, pickedRows := drawList(t, len(rows))
		sensorText, pickedSensors := drawList(t, len(sensors))
		var want []complex128
		for _, r := range pickedRows {
			for _, s := range pickedSensors {
				want = append(want, complex(float64(rows[r]+sensors[s]), 1))
			}
		}
		stored := make([]complex128, length)
		for i := range stored {
			stored[i] = complex(float64(i), 1)
		}
		o := Options{SensorAxis: &sensorAxis, Select: strings.Join(cut, ","), Rows: rowText, Channels: sensorText}
		wantCapture(t, bulky(npyFile("<c8", fortran, pack[float32](le, stored, reIm), shape...)), o, want, len(pickedSensors))
	})
}

func TestIndexDropsItsAxis(t *testing.T) {
	x := noise(24)
	wantCapture(t, c16(x, 3, 2, 4), Options{Select: ":,:,3"}, []complex128{x[3], x[7], x[11], x[15], x[19], x[23]}, 2)
	wantCapture(t, c16(x, 2, 4, 3), Options{Select: "-1"}, x[12:], 3)
	wantCapture(t, c16(x, 24), Options{}, x, 1)
}

func TestTwoRealColumnsAreTwoSensors(t *testing.T) {
	x := []complex128{1, 2, 3, 4, 5, 6, 7, 8}
	payload := pack[int16](le, x, re)
	if info := wantCapture(t, npyFile("<i2", false, payload, 4, 2), Options{}, x, 2); !info.Real || !info.Single {
		t.Errorf("%+v", info)
	}
	if info := wantCapture(t, npyFile("<i2", false, payload, 2, 2, 2), Options{SensorAxis: new(2)}, x, 2); len(info.Warnings) != 1 {
		t.Errorf("warnings %q, want one about I and Q", info.Warnings)
	}
}

func TestSensorAxisRule(t *testing.T) {
	for _, c := range []struct {
		rows, columns int
		o             Options
		sensors       int // 0 for a refusal
		warns         bool
	}{
		{8, 8, Options{}, 8, false},
		{8, 9, Options{}, 9, true},
		{8, 32, Options{}, 32, true},
		{8, 33, Options{}, 0, false},
		{8, 33, Options{SensorAxis: new(1)}, 33, false},
		{8, 33, Options{SensorAxis: new(0)}, 8, false},
		{8, 33, Options{WantSensors: 33}, 33, false},
		{8, 33, Options{WantSensors: 8}, 8, false},
		{33, 8, Options{WantSensors: 33}, 33, false},
		{33, 8, Options{WantSensors: 5}, 8, false},
		{33, 8, Options{Rows: "0"}, 8, false},
		{8, 33, Options{Channels: "1:", WantSensors: 7}, 7, false},
		{8, 33, Options{Channels: "0,1", WantSensors: 2}, 0, false},
	} {
		_, info, err := readAll(pipe(c16(noise(c.rows*c.columns), c.rows, c.columns)), c.o)
		if c.sensors == 0 {
			wantError(t, err, "--sensor-axis 0")
		} else if err != nil || info.Sensors != c.sensors || strings.Contains(strings.Join(info.Warnings, ""), "--sensor-axis") != c.warns {
			t.Errorf("%+v: %+v, error %v", c, info, err)
		}
	}
}
