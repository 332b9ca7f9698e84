package capture

import (
	"encoding/binary"
	"io"
	"slices"
	"strings"
	"testing"

	"bfkit/io/input"
	"bfkit/io/mmwave"
)

// sizes are the lengths of the test cube's axes.
var sizes = map[rune]int{'f': 3, 'p': 2, 't': 2, 'r': 4, 's': 6}

// cubeIn returns the test cube with its axes in the order given. Each value spells its place.
func cubeIn(order string) (values []complex128) {
	values = []complex128{1 - 2i}
	for _, name := range order {
		digit := map[rune]float64{'f': 1000, 'p': 400, 't': 100, 'r': 10, 's': 1}[name]
		var longer []complex128
		for _, v := range values {
			for i := range sizes[name] {
				longer = append(longer, v+complex(digit*float64(i), -digit*float64(i)))
			}
		}
		values = longer
	}
	return values
}

// inRuns returns the Is of each run of values, and then their Qs, as int16.
func inRuns(values []complex128, run int) (file []byte) {
	for some := range slices.Chunk(values, run) {
		file = slices.Concat(file, pack[int16](binary.LittleEndian, some, re), pack[int16](binary.LittleEndian, some, im))
	}
	return file
}

func mapped(values []complex128, f func(complex128) complex128) (out []complex128) {
	for _, v := range values {
		out = append(out, f(v))
	}
	return out
}

func swapped(v complex128) complex128  { return complex(imag(v), real(v)) }
func realPart(v complex128) complex128 { return complex(real(v), 0) }

func readCube(in *input.File, o Options, l CubeLayout) (c *Cube, values []complex128, err error) {
	if c, err = OpenCube(in, o, l); err != nil {
		return nil, nil, err
	}
	defer c.Close()
	if c.order.size > 1<<16 {
		return c, nil, nil
	}
	for frame := make([]complex128, c.Pulses*c.Sensors*c.Samples); ; values = append(values, frame...) {
		if err := c.Read(frame); err == io.EOF {
			return c, values, nil
		} else if err != nil {
			return nil, nil, err
		}
	}
}

func axes(names string, shape ...int) CubeLayout {
	return CubeLayout{Axes: strings.Split(names, ","), Shape: shape}
}

func withIQ(l CubeLayout, iq string) CubeLayout {
	l.IQ = iq
	return l
}

func card(change func(*mmwave.Profile)) CubeLayout {
	p := &mmwave.Profile{Loops: 2, Transmitters: []int{0, 2}, Receivers: []int{0, 1, 2, 3}, Samples: 6, Bits: 16}
	if change != nil {
		change(p)
	}
	return CubeLayout{Profile: p}
}

func TestCubeLayouts(t *testing.T) {
	all, raw := cubeIn("fptrs"), Options{DType: "ci16_le"}
	const whole = "frame,pulse,tx,rx,sample"
	without := func(drop func(i int) bool) (kept []complex128) {
		for i, v := range all {
			if !drop(i) {
				kept = append(kept, v)
			}
		}
		return kept
	}
	var lateFirst, threeLanes []complex128
	for loop := range slices.Chunk(all, 48) {
		lateFirst = slices.Concat(lateFirst, loop[24:], loop[:24])
	}
	for four := range slices.Chunk(cubeIn("fptsr"), 4) {
		threeLanes = append(threeLanes, four[0], four[1], four[2], 0)
	}
	twelveBits := mapped(cubeIn("ptrs"), func(v complex128) complex128 { return v + 4096i })
	for name, c := range map[string]struct {
		file []byte
		o    Options
		l    CubeLayout
		want []complex128
	}{
		"in order":       {c16(all, 3, 2, 8, 6), Options{}, axes("frame,pulse,sensor,range"), all},
		"any order":      {c16(cubeIn("srfpt"), 6, 4, 3, 2, 2), Options{}, axes("sample,rx,frame,pulse,tx"), all},
		"Fortran":        {npyFile("<c16", true, pack[float64](binary.LittleEndian, cubeIn("srtpf"), reIm), 3, 2, 2, 4, 6), Options{}, axes(whole), all},
		"one frame":      {c16(cubeIn("srt"), 6, 4, 2), Options{}, axes("range,rx,tx"), cubeIn("trs")},
		"axis of I, Q":   {npyFile("<i2", false, inRuns(all, 1), 3, 2, 8, 6, 2), Options{}, axes("frame,pulse,sensor,sample"), all},
		"dump in npy":    {npyFile("<i2", false, inRuns(all, 2), 3, 192), Options{}, withIQ(axes(whole, -1, 2, 2, 4, 6), "iiqq"), all},
		"selected":       {c16(all, 3, 2, 8, 6), Options{Select: "1:,:,:,:4"}, axes("frame,pulse,sensor,sample"), without(func(i int) bool { return i < 96 || i%6 >= 4 })},
		"channels":       {c16(all, 3, 2, 2, 4, 6), Options{Channels: "2:"}, axes(whole), without(func(i int) bool { return i/6%8 < 2 })},
		"parquet":        {written(t, Parquet, Layout{Rows: 36, Columns: 8}, cubeIn("fpstr")), Options{}, axes("frame,pulse,sample,sensor", -1, 2, 6, 8), all},
		"WAV":            {written(t, WAV, Layout{Rows: 36, Columns: 8, Real: true, Rate: 8000}, cubeIn("fpstr")), Options{}, axes("frame,pulse,sample,sensor", -1, 2, 6, 8), mapped(all, realPart)},
		"raw":            {inRuns(all, 1), raw, axes(whole, 3, -1, 2, 4, 6), all},
		"raw qi":         {inRuns(mapped(all, swapped), 1), raw, withIQ(axes(whole, 3, 2, 2, 4, 6), "qi"), all},
		"raw qqii":       {inRuns(mapped(all, swapped), 2), Options{DType: "ri16_le"}, withIQ(axes(whole, -1, 2, 2, 4, 6), "qqii"), all},
		"raw planar":     {inRuns(all, 6), raw, withIQ(axes(whole, -1, 2, 2, 4, 6), "planar"), all},
		"two lanes":      {inRuns(all, 2), Options{}, card(nil), all},
		"first frames":   {inRuns(all, 2), Options{Select: ":2"}, card(nil), all[:192]},
		"four lanes":     {inRuns(cubeIn("fptsr"), 4), Options{}, withIQ(card(nil), "planar"), all},
		"four, Q first":  {inRuns(mapped(cubeIn("fptsr"), swapped), 4), Options{QFirst: true}, withIQ(card(nil), "planar"), all},
		"an idle lane":   {inRuns(threeLanes, 4), Options{}, withIQ(card(func(p *mmwave.Profile) { p.Receivers = p.Receivers[:3] }), "planar"), without(func(i int) bool { return i/6%4 == 3 })},
		"real converter": {pack[int16](binary.LittleEndian, all, re), Options{}, card(func(p *mmwave.Profile) { p.Real = true }), mapped(all, realPart)},
		"twelve bits":    {inRuns(twelveBits, 2), Options{}, card(func(p *mmwave.Profile) { p.Bits = 12 }), cubeIn("ptrs")},
		"TX3 before TX1": {inRuns(lateFirst, 2), Options{}, card(func(p *mmwave.Profile) { p.Transmitters = []int{2, 0} }), all},
	} {
		t.Run(name, func(t *testing.T) {
			for _, in := range []*input.File{seekable(t, c.file), pipe(c.file)} {
				cube, got, err := readCube(in, c.o, c.l)
				if check(t, err); !slices.Equal(got, c.want) {
					t.Fatalf("got %v\nwant %v", got, c.want)
				}
				if name == "TX3 before TX1" && !slices.Equal(cube.Turns, []int{1, 1, 1, 1, 0, 0, 0, 0}) {
					t.Errorf("the turns are %v", cube.Turns)
				}
			}
		})
	}
}

func TestCubeStreamsFromAPipe(t *testing.T) {
	file := slices.Repeat(inRuns(cubeIn("fptrs"), 2), 100)
	c, got, err := readCube(pipe(file), Options{}, card(nil))
	if check(t, err); c.Snapshots != -1 || !slices.Equal(got, slices.Repeat(cubeIn("fptrs"), 100)) {
		t.Errorf("%d values, from %d frames known in advance", len(got), c.Snapshots)
	}
	_, _, err = readCube(pipe(file[:len(file)-8]), Options{}, card(nil))
	wantError(t, err, "holds 115192 bytes", "299 whole frames and 376 bytes over")
}

func TestCubeErrors(t *testing.T) {
	all := cubeIn("fptrs")
	file, raw := inRuns(all, 2), Options{DType: "ci16_le"}
	profiled := axes("frame,pulse,sensor,sample")
	profiled.Profile = card(nil).Profile
	for _, c := range []struct {
		file []byte
		o    Options
		l    CubeLayout
		want string
	}{
		{file[:1000], Options{}, card(nil), "holds 1000 bytes, but a frame of the profile (2 loops × 2 transmitters × 4 receivers × 6 samples) takes 384: that is 2 whole frames and 232 bytes over"},
		{file[:385], Options{}, card(nil), "1 whole frame and 1 bytes over"},
		{file, raw, axes("frame,pulse,sensor,sample", 4, 2, 8, 6), "holds 1152 bytes, but --shape (4, 2, 8, 6) takes 1536: that is 3 whole frames"},
		{c16(all, 36, 8), Options{}, axes("frame,sample,sensor", -1, 5, 8), "holds 288 values, but --shape (-1, 5, 8) takes a multiple of 40: that is 7 whole frames"},
		{file, raw, axes("pulse,sample"), "raw data needs --shape"},
		{file, raw, axes("pulse,sample", -1, -1), "is not that of an array"},
		{file, raw, withIQ(axes("pulse,sample", -1, 3), "iiqq"), "--iq iiqq does not fit"},
		{file, Options{Select: "...,2:"}, card(nil), "--iq iiqq does not fit"},
		{file, Options{Rows: "1:"}, card(nil), "do not apply to a cube"},
		{file, Options{}, withIQ(card(func(p *mmwave.Profile) { p.Receivers = p.Receivers[:2] }), "planar"), "holds samples in a lane past"},
		{c16(all, 6, 8, 6), Options{}, card(nil), "is a npy file"},
		{c16(all, 3, 4, 4, 6), Options{}, profiled, "(4, 4, 6), but the profile has 2 loops"},
		{c16(all, 6, 8, 6), Options{}, axes("sensor,sample"), "--axes names 2 axes, but the shape is (6, 8, 6)"},
		{c16(all, 6, 8, 6), Options{}, axes("chirp,sensor,sample"), `there is no axis called "chirp"`},
		{c16(all, 6, 8, 6), Options{}, axes("pulse,pulse,sample"), "pulse is named twice"},
		{c16(all, 6, 8, 6), Options{}, axes("frame,pulse,sensor"), "one axis must be sample or range"},
		{c16(all, 6, 8, 6), Options{}, axes("tx,sensor,range"), "sensor stands for tx and rx"},
	} {
		_, _, err := readCube(seekable(t, c.file), c.o, c.l)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func FuzzOpenCube(f *testing.F) {
	all := cubeIn("fptrs")
	f.Add(c16(all, 3, 2, 8, 6), "frame,pulse,sensor,sample", []byte{}, "", "", "")
	f.Add(inRuns(all, 2), "frame,pulse,tx,rx,sample", []byte{255, 2, 2, 4, 6}, "iiqq", "ci16_le", "::-1")
	f.Add(npyFile("<i2", true, inRuns(all, 1), 48, 6, 2), "sensor,range", []byte{}, "planar", "", "::2")
	f.Fuzz(func(t *testing.T, file []byte, names string, lengths []byte, iq, dtype, cut string) {
		l := withIQ(axes(names), iq)
		for _, n := range lengths {
			l.Shape = append(l.Shape, int(int8(n)))
		}
		c, values, err := readCube(pipe(file), Options{DType: dtype, Select: cut}, l)
		if err == nil && values != nil && len(values) != c.Snapshots*c.Pulses*c.Sensors*c.Samples && c.Snapshots >= 0 {
			t.Errorf("%d values in %d frames of %d × %d × %d", len(values), c.Snapshots, c.Pulses, c.Sensors, c.Samples)
		}
	})
}
