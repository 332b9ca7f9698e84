package recording

import (
	"archive/tar"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
	"bfkit/io/input"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// signal is what sensor s hears at a time: two tones below 16 Hz, on an offset.
func signal(s int, seconds float64) float64 {
	return 5 + math.Sin(2*math.Pi*3*seconds+float64(s)) + math.Cos(2*math.Pi*15.7*seconds)/2
}

// trace is a SAC file of one sensor, which stands 0.001° east of the one before.
type trace struct {
	name        string
	sensor      int
	rate, begin float64
	samples     int
}

func (c trace) write(t *testing.T) string {
	floats, ints := slices.Repeat([]float32{-12345}, 70), slices.Repeat([]int32{-12345}, 40+48)
	floats[0], floats[5], floats[31], floats[32] = float32(1/c.rate), float32(c.begin), 0, 0.001*float32(c.sensor)
	copy(ints, []int32{2024, 1, 0, 0, 0, 0, 6, 0, 0, int32(c.samples)})
	x := make([]float32, c.samples)
	for i := range x {
		x[i] = float32(signal(c.sensor, c.begin+float64(i)/c.rate))
	}
	return save(t, c.name, pack(floats), pack(ints), pack(x))
}

func pack[T float32 | int32 | int16](values []T) []byte {
	b, _ := binary.Append(nil, binary.LittleEndian, values) // numbers cannot fail
	return b
}

func save(t *testing.T, name string, parts ...[]byte) string {
	check(t, os.WriteFile(name, slices.Concat(parts...), 0o600))
	return name
}

func traces(t *testing.T, all ...trace) (paths []string) {
	t.Chdir(t.TempDir())
	for _, c := range all {
		paths = append(paths, c.write(t))
	}
	return paths
}

// read reads a capture twice, in pieces of different sizes, and checks that it is the same.
func read(t *testing.T, paths []string, o Options) (x []complex128, info capture.Info, err error) {
	t.Helper()
	in, err := input.Open(paths[0])
	check(t, err)
	defer in.Close()
	o.More = paths[1:]
	r, err := Open(in, o)
	if err != nil {
		return nil, info, err
	}
	defer r.Close()
	var passes [2][]complex128
	for pass, rows := range []int{37, 5000} {
		for dst := make([]complex128, rows*r.Sensors); err == nil; {
			var n int
			n, err = r.Read(dst)
			passes[pass] = append(passes[pass], dst[:n*r.Sensors]...)
		}
		if err != io.EOF {
			return nil, info, err
		}
		err = r.Rewind()
	}
	if !slices.Equal(passes[0], passes[1]) || r.Snapshots >= 0 && len(passes[0]) != r.Snapshots*r.Sensors {
		t.Fatalf("%d and then %d values, of %d snapshots", len(passes[0]), len(passes[1]), r.Snapshots)
	}
	return passes[0], r.Info, err
}

// wantSignal checks a capture against the signal from a time on, but for edge rows at each end.
func wantSignal(t *testing.T, paths []string, o Options, sensors []int, from float64, rows, edge int) capture.Info {
	t.Helper()
	x, info, err := read(t, paths, o)
	if check(t, err); len(x) != rows*len(sensors) {
		t.Fatalf("%d values of %d sensors, want %d rows", len(x), info.Sensors, rows)
	}
	for i := edge * len(sensors); i < len(x)-edge*len(sensors); i++ {
		row, s := i/len(sensors), sensors[i%len(sensors)]
		if want := signal(s, from+float64(row)/info.Rate); cmplx.Abs(x[i]-complex(want, 0)) > 5e-5 {
			t.Fatalf("row %d of sensor %d is %v, want %g", row, s, x[i], want)
		}
	}
	return info
}

func TestJoinSensors(t *testing.T) {
	paths := traces(t, trace{"ch1", 0, 100, 0, 900}, trace{"ch10", 2, 100, 0, 900}, trace{"ch2", 1, 100, 0, 900})
	info := wantSignal(t, paths, Options{Join: Sensors}, []int{0, 1, 2}, 0, 900, 0)
	if len(info.Warnings) != 1 || !strings.Contains(info.Warnings[0], "ch1, ch2, ch10") || info.Rate != 100 || !info.Real || !info.Single {
		t.Errorf("%+v", info)
	}
	picked := Options{Join: Sensors, Time: []float64{2, 4}, Options: capture.Options{Channels: "2,0", Rows: "50:"}}
	info = wantSignal(t, paths, picked, []int{2, 0}, 2.5, 150, 0)
	if p := info.Positions; len(p) != 2 || math.Abs(p[0][0]-111.319) > 0.01 || math.Abs(p[1][0]+111.319) > 0.01 || math.Abs(p[0][1]) > 0.01 {
		t.Errorf("positions %v", p)
	}
}

func TestStartsAndRatesAreAligned(t *testing.T) {
	paths := traces(t, trace{"a", 0, 100, 0, 900}, trace{"b", 1, 100, 0.25, 900})
	wantSignal(t, paths, Options{Join: Sensors}, []int{0, 1}, 0.25, 875, 0)
	if x, _, err := read(t, paths, Options{Join: Sensors, Options: capture.Options{IgnoreTimes: true}}); len(x) != 1800 {
		t.Errorf("with the times ignored, %d values and error %v", len(x), err)
	}
	paths = traces(t, trace{"a", 0, 100, 0.2578125, 900}, trace{"b", 1, 100, 0, 900})
	wantSignal(t, paths, Options{Join: Sensors}, []int{0, 1}, 0.2578125, 875, 70)

	paths = traces(t, trace{"a", 0, 40, 0, 800}, trace{"b", 1, 50, 0, 1000})
	for _, rate := range []float64{40, 50, 44.1} {
		wantSignal(t, paths, Options{Join: Sensors, Resample: rate}, []int{0, 1}, 0, int(math.Round(20*rate)), 85)
	}
	// Within the files, a stretch has no edges.
	wantSignal(t, paths, Options{Join: Sensors, Resample: 44, Time: []float64{5, 10}}, []int{0, 1}, 5, 220, 0)
	wantSignal(t, traces(t, trace{"a", 0, 8000, 0, 64000}), Options{Resample: 40, Time: []float64{3, 5}}, []int{0}, 3, 80, 0)
}

func TestJoinTime(t *testing.T) {
	paths := traces(t, trace{"late", 0, 100, 7, 300}, trace{"early", 0, 100, 0, 450}, trace{"middle", 0, 100, 4.5, 250})
	if info := wantSignal(t, paths, Options{Join: Time}, []int{0}, 0, 1000, 0); !strings.Contains(info.Warnings[0], "early, middle, late") {
		t.Errorf("warnings %q", info.Warnings)
	}
	for _, stretch := range [][]float64{{1, 2}, {4.5, 7}, {4, 8}, {8, math.Inf(1)}} {
		wantSignal(t, paths, Options{Join: Time, Time: stretch}, []int{0}, stretch[0], int(100*(min(stretch[1], 10)-stretch[0])), 0)
	}
	wantSignal(t, paths, Options{Join: Time, Resample: 40}, []int{0}, 0, 400, 70)

	paths = traces(t, trace{"1", 0, 64, 0, 330}, trace{"2", 0, 50, 5.15625, 1000})
	wantSignal(t, paths, Options{Join: Time, Resample: 40, Time: []float64{10, 15}}, []int{0}, 10, 200, 0)
}

// logFile writes a text capture that is too long for its length to be known at once.
func logFile(t *testing.T, name string, sensor, first, rows int) string {
	b := []byte("time (s),a\n")
	for i := first; i < first+rows; i++ {
		b = fmt.Appendf(b, "%.2f,%.7f\n", 1.7e9+float64(i)/100, signal(sensor, float64(i)/100))
	}
	return save(t, name, b)
}

func TestFilesOfUnknownLength(t *testing.T) {
	t.Chdir(t.TempDir())
	a, b := logFile(t, "a", 0, 0, 4200), logFile(t, "b", 0, 4200, 4200)
	wantSignal(t, []string{a, b}, Options{Join: Time, Time: []float64{41, 50}}, []int{0}, 41, 900, 0)
	wantSignal(t, []string{a, logFile(t, "c", 1, 0, 4200)}, Options{Join: Sensors}, []int{0, 1}, 0, 4200, 0)
	_, _, err := read(t, []string{a, logFile(t, "d", 0, 4300, 4200)}, Options{Join: Time})
	wantError(t, err, "gap of 1 s between a and d")
	_, _, err = read(t, []string{a, logFile(t, "e", 1, 0, 4201)}, Options{Join: Sensors})
	wantError(t, err, "a has 4200 samples|e has more|--time :42")
}

func TestRawFilesMayBeSplitAnywhere(t *testing.T) {
	t.Chdir(t.TempDir())
	whole := pack([]int16{1, 2, 3, 4, 5, 6})
	paths := []string{save(t, "adc_10.bin", whole[5:]), save(t, "adc_9.bin", whole[:5])}
	x, _, err := read(t, paths, Options{Join: Time, Options: capture.Options{DType: "ri16_le", Sensors: 2, Channels: "1"}})
	if !slices.Equal(x, []complex128{2, 4, 6}) {
		t.Errorf("%v, error %v", x, err)
	}
}

func TestSigMFCollection(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Mkdir("run", 0o700))
	const meta = `{"global": {"core:datatype": "ci16_le", "core:sample_rate": 1000}, "captures": [{"core:frequency": 9e8, "core:datetime": "2024-01-01T00:00:00.00%dZ"}]}`
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	for name, content := range map[string][]byte{
		"all.sigmf-collection": []byte(`{"collection": {"core:streams": [{"name": "rx2", "hash": ""}, ["rx1", ""]]}}`),
		"rx1.sigmf-meta":       fmt.Appendf(nil, meta, 0), "rx1.sigmf-data": pack([]int16{0, 0, 1, 2, 3, 4}),
		"rx2.sigmf-meta": fmt.Appendf(nil, meta, 1), "rx2.sigmf-data": pack([]int16{5, 6, 7, 8, 9, 9}),
	} {
		check(t, w.WriteHeader(&tar.Header{Name: save(t, filepath.Join("run", name), content), Size: int64(len(content))}))
		_, err := w.Write(content)
		check(t, err)
	}
	check(t, w.Close())
	for _, path := range []string{"run/all.sigmf-collection", save(t, "all.sigmf", archive.Bytes())} {
		if x, info, err := read(t, []string{path}, Options{}); !slices.Equal(x, []complex128{5 + 6i, 1 + 2i, 7 + 8i, 3 + 4i}) || info.Frequency != 9e8 {
			t.Errorf("%s: %v, error %v", path, x, err)
		}
	}
}

func wantError(t *testing.T, err error, phrases string) {
	t.Helper()
	for phrase := range strings.SplitSeq(phrases, "|") {
		if err == nil || !strings.Contains(err.Error()+"\n"+fault.Hint(err), phrase) {
			t.Errorf("error %v lacks %q", err, phrase)
		}
	}
}

func TestFilesThatDoNotFitAreNamed(t *testing.T) {
	traces(t, trace{"a", 0, 100, 0, 500}, trace{"slow", 1, 50, 0, 250}, trace{"long", 1, 100, 0, 501}, trace{"later", 0, 100, 6, 500}, trace{"soon", 0, 100, 4, 500})
	save(t, "one", []byte("1.5\n2.5\n0.5\n"))
	save(t, "two", []byte("1.5 7\n2.5 3\n0.5 5\n"))
	for want, c := range map[string]struct {
		files string
		o     Options
	}{
		"a is sampled at 100 Hz|slow at 50 Hz|--resample 50": {"a slow", Options{Join: Sensors}},
		"a has 500|long has 501|--time :5":                   {"a long", Options{Join: Sensors}},
		"a ends at|before later starts|--join time":          {"a later", Options{Join: Sensors}},
		"gap of 1 s between a and later|--ignore-times":      {"a later", Options{Join: Time}},
		"a and soon overlap by 1 s":                          {"a soon", Options{Join: Time}},
		"both start|--join sensors":                          {"a long", Options{Join: Time}},
		"one has 1|two has 2":                                {"one two", Options{Join: Time}},
		"only one of a and one|--rate":                       {"a one", Options{Join: Sensors}},
		"./a is given twice":                                 {"a ./a", Options{Join: Sensors}},
		"none: ":                                             {"a none", Options{Join: Sensors}},
		"--resample|one does not record|--rate":              {"one", Options{Resample: 10}},
		"begins at 5 s|lasts 5 s":                            {"a", Options{Time: []float64{5, 6}}},
	} {
		_, _, err := read(t, strings.Fields(c.files), c.o)
		wantError(t, err, want)
	}
	wantSignal(t, []string{"a", "long"}, Options{Join: Sensors, Time: []float64{0, 5}}, []int{0, 1}, 0, 500, 0)
}
