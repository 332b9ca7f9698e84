package text

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"bfkit/internal/sys/fault"
)

var (
	levels = []complex128{10, 1, 0.1}
	turned = []complex128{1i, 1, -1}
	both   = []complex128{10i, 1, -0.1}
	ones   = []complex128{1, 1, 1}
	late   = []float64{0, 2e-6, -5e-6}
)

var calibrations = []struct {
	text    string
	gains   []complex128
	delays  []float64
	warning string
}{
	{"10\n1\n0.1", levels, nil, ""},
	{"10 1 0.1", levels, nil, ""},
	{"# linear array, calibrated at 94 dB, SNR in dB was high\ngain\n10\n1\n0.1", levels, nil, ""},
	{"# gain in linear units, not dB\n10\n1\n0.1", levels, nil, ""},
	{"# angle (deg): 30\n10\n1\n0.1", levels, nil, ""},
	{"sensitivity (mV/Pa)\n10\n1\n0.1", levels, nil, ""},
	{"1\n-1\n1", []complex128{1, -1, 1}, nil, ""},
	{"# gain dB\n20\n0\n-20", levels, nil, ""},
	{"# dB\n20\n0\n-20", levels, nil, ""},
	{"# gain of each microphone in decibels\n20\n0\n-20", levels, nil, ""},
	{"# units: dB\nchannel,gain\n2,-20\n0,20\n1,0", levels, nil, ""},
	{"# levels in dB\n20, 0, -20", levels, nil, ""},
	{"20 dB\n0 dB\n-20 dB", levels, nil, ""},
	{"gain,unit\n20,dB\n0,dB\n-20,dB", levels, nil, ""},
	{"mic,Sensitivity (dB re 1 V/µPa)\n1,20\n2,0\n3,-20", levels, nil, ""},
	{"sens_dBFS\n20\n0\n-20", levels, nil, ""},
	{"cable loss (dB)\n-20\n0\n20", levels, nil, ""},
	{"# attenuation of the channels in dB\n-20\n0\n20", levels, nil, ""},
	{"# phase deg\n90\n0\n180", turned, nil, ""},
	{"# phase offsets of the channels, in degrees\n90\n0\n180", turned, nil, ""},
	{"phase lag (cycles)\n-0.25\n0\n0.5", turned, nil, ""},
	{"# gain dB phase deg\n20 90\n0 0\n-20 180", both, nil, ""},
	{"# ch gain in dB phase in degrees\n3 -20 180\n1 20 90\n2 0 0", both, nil, ""},
	{"# gains in dB, phases in degrees\ngain,phase\n20,90\n0,0\n-20,180", both, nil, ""},
	{"gain (dB),phase offset (deg),gain std (dB),freq\n20,90,1,5\n0,0,1,5\n-20,180,2,5", both, nil, ""},
	{"gain (dB),20,0,-20\nphase (deg),90,0,180", both, nil, ""},
	{"delay (us)\n0\n2\n-5", ones, late, ""},
	{"# delays in microseconds\n0\n2\n-5", ones, late, ""},
	{"# delay ns\n0\n2000\n-5000", ones, late, ""},
	{"ch;time offset [ms]\n1;0\n2;0,002\n3;-0,005", ones, late, ""},
	{"lead_s\n0\n-2e-6\n5e-6", ones, late, ""},
	{"gain_db,phase_deg,skew_us\n20,90,0\n0,0,2\n-20,180,-5", both, late, ""},
	{"re,im,delay\n-,-,µs\n0,10,0\n1,0,2\n-0.1,0,-5", both, late, ""},
	{"re,im,time (s)\n0,10,0\n1,0,2\n-0.1,0,5", both, nil, "left out"},
	{`<Calib name="c"><pos Name="Point 1" factor="0.1"/><pos factor=" 1"/><pos factor="10"/></Calib>`, levels, nil, ""},
	{"1 10\n2 1\n3 0.1", levels, nil, "number the sensors"},
	{"1 0\n2 0\n3 0", []complex128{1, 2, 3}, nil, ""},
	{"gain correction (dB),delay compensation (us)\n-20,0\n0,-2\n20,5", levels, late, "inverse"},
	{"# corrections\n10\n1\n0.1", levels, nil, "own responses"},
	{"# Sensor's gain\n10\n1\n0.1", levels, nil, ""},
	{"# cable delays removed\n10\n1\n0.1", levels, nil, "phases or delays"},
	{"# dB re 1 V/Pa\n20\n0\n-20", levels, nil, ""},
	{"gainDB\n20\n0\n-20", levels, nil, ""},
	{"# gain dB\n1 20\n2 0\n3 -20", levels, nil, ""},
	{"11 10\n12 1\n13 0.1", levels, nil, "number the sensors"},
	{"# 20*log10(gain)\n10\n1\n0.1", levels, nil, "not understood"},
	{"cable_length_m\n10\n1\n0.1", levels, nil, "not understood"},
	{"# nepers\n10\n1\n0.1", levels, nil, "not understood"},
	{"gain_np\n10\n1\n0.1", levels, nil, `"np"`},
	{"gain error\n10\n1\n0.1", levels, nil, `"error"`},
	{"2.5\n-0.3\n1", []complex128{2.5, -0.3, 1}, nil, "look like decibels"},
	{"1.1 40\n0.9 -9\n1 0\n1 3", []complex128{1.1 + 40i, 0.9 - 9i, 1, 1 + 3i}, nil, "a gain and a phase"},
}

func TestReadCalibration(t *testing.T) {
	for _, want := range calibrations {
		c, err := ReadCalibration(strings.NewReader(want.text))
		if err != nil || c.InSamples || !warnsOf(c.Warnings, want.warning) ||
			!slices.EqualFunc(c.Gains, want.gains, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-14 }) ||
			!slices.EqualFunc(c.Delays, want.delays, func(a, b float64) bool { return math.Abs(a-b) < 1e-20 }) {
			t.Errorf("%q: got %+v, %v", want.text, c, err)
		}
	}
	if c, err := ReadCalibration(strings.NewReader("delay (samples)\n0\n0.5")); err != nil || !c.InSamples || !slices.Equal(c.Delays, []float64{0, 0.5}) {
		t.Errorf("delays in samples: got %+v, %v", c, err)
	}
}

func TestReadCalibrationRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"delay\n0\n1":                                     "what unit",
		"# the delay of each channel\n0\n1":               "what unit",
		"# measured phase of each channel\n0\n1":          "degrees or radians",
		"delay (m)\n0\n1":                                 "not known",
		"delay (0.1 us)\n0\n1":                            "not known",
		"gain (%)\n100\n99":                               "not known",
		"gain (Np)\n0\n1":                                 "not known",
		"phase (grad)\n0\n1":                              "not known",
		"# units: nepers\n0\n1":                           "not known",
		"# Verstärkung in dB\n0\n1":                       "suggests",
		"# my gains in dB and my phases in degrees\n0\n1": "several things",
		"# values in dB\n0.5 1\n1 2":                      "does not head",
		"1 2 3\n4 5 6\n7 8 9":                             "not a list of gains",
	} {
		c, err := ReadCalibration(strings.NewReader(text))
		if err == nil || !strings.Contains(err.Error(), want) || fault.Hint(err) == "" {
			t.Errorf("%q: got %v, %v; want an error with %q and a hint", text, c, err, want)
		}
	}
	if m, err := ReadComplex(strings.NewReader("delay (us)\n0\n1")); err == nil {
		t.Errorf("delays passed for the vector %v", m)
	}
}

func FuzzReadCalibration(f *testing.F) {
	for _, c := range calibrations {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c, err := ReadCalibration(strings.NewReader(text))
		if err == nil && (len(c.Gains) == 0 || c.Delays != nil && len(c.Delays) != len(c.Gains) || slices.ContainsFunc(c.Gains, cmplx.IsNaN)) {
			t.Fatalf("got %+v", c)
		}
	})
}
