package text

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"bfkit/internal/sys/fault"
)

func readSeries(text string, o SeriesOptions) (s *Series, all []complex128, err error) {
	if s, err = OpenSeries(strings.NewReader(text), o); err != nil {
		return nil, nil, err
	}
	for dst := make([]complex128, 7*s.Sensors); ; {
		rows, err := s.Read(dst)
		if err == io.EOF {
			return s, all, nil
		} else if err != nil {
			return s, nil, err
		}
		all = append(all, dst[:rows*s.Sensors]...)
	}
}

func TestSeriesForms(t *testing.T) {
	const timed = "0,1.5,-2\n0.001,0.25,4\n0.002,-3,0.5\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("time\ta\tb\r\n" + strings.ReplaceAll(timed, ",", "\t"))
	for _, c := range []struct {
		text    string
		rate    float64
		warning string
	}{
		{"1.5,-2\n0.25,4\n-3,0.5", 0, ""},
		{"  1.5   -2\r0.25 4e0\r\r-3\t.5\r", 0, ""},
		{"Run 7 of 12\nGain,20\n\nleft,right\n1.5,-2\n# paused\n0.25,4\nleft,right\n-3,0.5,\n", 0, ""},
		{"\ufeffsep=;\nZeit [ms];Mikro 1;Mikro 2\n0;1,5;\u22122\n1;0,25;4\n2;-3;0,5\n", 1000, ""},
		{"Time,CH1,CH2\n(us),(V),(V)\n10,1.5,-2\n30,0.25,4\n50,-3,0.5\n", 50000, ""},
		{"# t ch1 ch2\n" + strings.ReplaceAll(timed, ",", " "), 1000, ""},
		{utf16, 1000, ""},
		{"Time (\xb5s),a,b\n0,\"1,5\",-2\n8,\"0,25\",4\n16,-3,\"0,5\"\n", 125000, ""},
		{"stamp,a,b\n23:59:59.9,1.5,-2\n00:00:00.0,0.25,4\n00:00:00.1,-3,0.5\n", 10, ""},
		{",0,1\n0,1.5,-2\n1,0.25,4\n2,-3,0.5\n", 0, ""},
		{"\"V1\" \"V2\"\n\"1\" 1.5 -2\n\"2\" 0.25 4\n\"3\" -3 0.5\n", 0, ""},
		{"sample,time_s,a,b\n7,0,1.5,-2\n8,0.5,0.25,4\n9,1,-3,0.5\n", 2, ""},
		{timed, 1000, "rises steadily"},
		{"0,1\n1.5,-2\n0.25,4\n-3,0.5\n", 0, "taken as a header"},
		{"time,a,b\n0,1.5,-2\n5,0.25,4\n10,-3,0.5\n", 0, "rate is not known"},
		{"time,a,b\n45433.5,1.5,-2\n45433.5000115741,0.25,4\n45433.5000231481,-3,0.5\n", 0, "spreadsheet"},
		{"time (s),a,b\n45433.5,1.5,-2\n45433.5001,0.25,4\n45433.5002,-3,0.5\n", 10000, ""},
		{"time,a,b\n45433.5,1.5,-2\n45433.51,0.25,4\n45433.52,-3,0.5\n", 100, ""},
		{"time,a,b\n01/05/2024 12:00:00,1.5,-2\n01/05/2024 12:00:01,0.25,4\n01/05/2024 12:00:02,-3,0.5\n", 1, `"01/05/2024" are not read`},
		{"time,a,b\n1 May 2024 12:00:00,1.5,-2\n1 May 2024 12:00:01,0.25,4\n1 May 2024 12:00:02,-3,0.5\n", 1, `"1 May 2024" are not read`},
		{"time (ticks),a,b\n" + timed, 0, "rate is not known"},
		{"ch10,ch2\n1.5,-2\n0.25,4\n-3,0.5\n", 0, "order of the file"},
		{"time,a,b\n0 s,1.5,-2\n5 s,0.25,4\n10 s,-3,0.5\n", 0, "not understood"},
		{"time (s),a,b\ns,V,V\n" + timed, 1000, ""},
		{"X (ms),a,b\n" + timed, 1e6, "rises steadily"},
		{"X_Value,a,b,Comment\n" + timed, 1000, ""},
		{"a,b,state\n1.5,-2,ok\n0.25,4,ok\n-3,0.5,ok\n", 0, "left out"},
	} {
		s, got, err := readSeries(c.text, SeriesOptions{})
		if err != nil || !IsSeries([]byte(c.text)) || !slices.Equal(got, []complex128{1.5, -2, 0.25, 4, -3, 0.5}) {
			t.Errorf("%q: %v, error %v", c.text, got, err)
			continue
		}
		if warnings := strings.Join(s.Warnings, "\n"); s.Rate != c.rate || !s.Real || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%q: rate %g, warnings %q", c.text, s.Rate, warnings)
		}
	}
}

func TestComplexSeries(t *testing.T) {
	for text, columns := range map[string][]string{
		"1+2j,3-4j\n5+0j,-6j\n":                         nil,
		" (1+2j)  (3-4j)\n (5+0j)  (0-6j)\n":            nil,
		"1 + 2i 3 - 4i\n5 + 0i 0 - 6i\n":                nil,
		"r0,i0,r1,i1\n1,2,3,-4\n5,0,0,-6\n":             nil,
		"I1,Q1,I2,Q2\n1,2,3,-4\n5,0,0,-6\n":             nil,
		"a_im;b_im;a_re;b_re\n2;-4;1;3\n0;-6;5;0\n":     nil,
		"b_re,b_im,v,a_re,a_im\n3,-4,9,1,2\n0,-6,9,5,0": {"a", "b_*"},
	} {
		if s, got, err := readSeries(text, SeriesOptions{Columns: columns}); !slices.Equal(got, []complex128{1 + 2i, 3 - 4i, 5, -6i}) || s.Real {
			t.Errorf("%q: %v, error %v", text, got, err)
		}
	}
}

func TestMissingSamplesAreNaN(t *testing.T) {
	_, got, err := readSeries("a,b\n,2\n3,#N/A\n5,\n7,8\n9,10\nnan,12\n", SeriesOptions{})
	if want := "[(NaN+0i) (2+0i) (3+0i) (NaN+0i) (5+0i) (NaN+0i) (7+0i) (8+0i) (9+0i) (10+0i) (NaN+0i) (12+0i)]"; fmt.Sprint(got) != want {
		t.Errorf("%v, error %v", got, err)
	}
}

// logged returns rows with times in a format, all but row skip.
func logged(rows int, rate, first float64, format string, skip int) string {
	var b strings.Builder
	b.WriteString("time,a,b\n")
	for i := range rows {
		if i != skip {
			fmt.Fprintf(&b, format+",%.3f,1\n", first+float64(i)/rate, math.Sin(float64(i)))
		}
	}
	return b.String()
}

func TestRateFromRoundedTimes(t *testing.T) {
	for _, c := range []struct {
		rate, first float64
		format      string
	}{{44100, 0, "%.6f"}, {48000, -0.05, "%.6e"}, {51200, 0, "%.6g"}, {8000, 0, "%.3f"}, {1000, 0, "%g"}, {1 / 0.003, 0, "%.3f"}, {250, 1.7e9, "%.6f"}} {
		s, got, err := readSeries(logged(7000, c.rate, c.first, c.format, -1), SeriesOptions{})
		if err != nil || len(got) != 14000 || math.Abs(s.Rate/c.rate-1) > 1e-12 || s.Start.IsZero() != (c.first < 1e9) {
			t.Errorf("%+v: %+v, error %v", c, s, err)
		}
	}
	s, _, err := readSeries("2024-05-01T14:00:00.25+02:00;1\n2024-05-01T14:00:00.50+02:00;3\n", SeriesOptions{})
	if err != nil || s.Rate != 4 || !s.Start.Equal(time.Date(2024, 5, 1, 12, 0, 0, 25e7, time.UTC)) {
		t.Errorf("%+v, error %v", s, err)
	}
}

func TestUnnamedTimesInTheLastColumn(t *testing.T) {
	var b strings.Builder
	for i := range 100 {
		fmt.Fprintf(&b, "%.3f,%.3f\n", math.Sin(float64(i)), float64(i)/250)
	}
	if s, _, err := readSeries(b.String(), SeriesOptions{}); err != nil || s.Sensors != 1 || s.Rate != 250 || s.Warnings == nil {
		t.Errorf("%+v, error %v", s, err)
	}
}

func TestBadSeriesNamesTheCause(t *testing.T) {
	long := strings.Repeat("1.5,2\n-1,3\n", headLines)
	for text, want := range map[string]string{
		logged(7000, 1000, 0, "%.3f", 6500):       "line 6502|rows are missing|--rate",
		logged(20, 1000, 0, "%.6f", 5):            "line 7|rows are missing",
		"1.5,2\n3,4,5\n6,7.5\n":                   "line 2|3 values",
		"0.O5,2\n3,4\n6,7\n":                      `line 1|"0.O5" is not a number`,
		"x7,2,3\n3,4,1\n6,7,1\n":                  `line 1|not a number`,
		long + "1\n":                              "line 10001|1 values",
		long + "1+2j,3\n":                         "line 10001|complex",
		long + "1,2\x00\x01\n":                    "line 10001|binary",
		"a;b\n1,5;2\n1.5;2\n":                     "thousands",
		"a;b\n1,234;2\n567;2\n":                   "thousands",
		"a,b\n1,5,2,25\n3,1,4,5\n":                "decimal commas",
		"1,5,2,05\n3,1,4,5\n":                     "decimal commas",
		"ch1,ch2,temperature\n1,2,20\n3,1,20\n":   `"temperature"|--columns`,
		"a,b\n1,2.5 V\n2,3.5 V\n":                 "line 2|not a number",
		"a_re,a_im,b_re\n1,2,3\n0,1,2\n":          "partner",
		"mag,phase (deg)\n1,20\n0.5,30\n":         "magnitudes and phases",
		"channel,value\n0,.5\n1,.2\n0,.1\n1,.7\n": "does not count them",
		"a,b\n1,2\n3,4\nTotal,6\n":                "line 4|not a number",
	} {
		_, _, err := readSeries(text, SeriesOptions{})
		for phrase := range strings.SplitSeq(want, "|") {
			if err == nil || !strings.Contains(err.Error()+fault.Hint(err), phrase) {
				t.Errorf("%.60q: error %v lacks %q", text, err, phrase)
			}
		}
	}
	if _, got, err := readSeries(logged(20, 1000, 0, "%.6f", 5), SeriesOptions{IgnoreTimes: true}); len(got) != 38 {
		t.Errorf("with the times ignored, %d values and error %v", len(got), err)
	}
}

func FuzzSeries(f *testing.F) {
	for _, seed := range []string{logged(5, 10, 0, "%g", -1), "sep=;\nt;I;Q\ns;V;V\n0;1,5;2\n", "(1+2j) (3+4j)\n", ",0,1\n0,1,2\n", "12:00:00,1\n12:00:01,2\n"} {
		f.Add(seed, "")
	}
	f.Fuzz(func(t *testing.T, text, columns string) {
		IsSeries([]byte(text))
		s, got, err := readSeries(text, SeriesOptions{Columns: strings.Fields(columns)})
		if err == nil && (len(got) == 0 || s.Rate < 0 || math.IsNaN(s.Rate) || math.IsInf(s.Rate, 0)) {
			t.Errorf("%d values from %+v", len(got), s)
		}
	})
}
