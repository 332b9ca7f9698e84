package mmwave

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"bfkit/internal/sys/fault"
)

const sample = `% two transmitters, four receivers
sensorStop
flushCfg
dfeDataOutputMode 1
channelCfg 15 5 0
adcCfg 2 1
adcbufCfg -1 0 0 1 1
profileCfg 0 77 40 6 60 0 0 30 1 256 5000 0 0 30
chirpCfg 0 0 0 0 0 0 0 1
chirpCfg 1 1 0 0 0 0 0 4
frameCfg 0 1 64 10 100 1 0
bpmCfg -1 0 0 1
cfarCfg -1 0 2 8 4 3 0 15.0 0
lvdsStreamCfg -1 0 1 0
sensorStart
`

func read(t *testing.T, text string) *Profile {
	t.Helper()
	p, err := Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestRead(t *testing.T) {
	got := read(t, sample)
	want := &Profile{
		Frames: 10, Loops: 64, Transmitters: []int{0, 2}, Receivers: []int{0, 1, 2, 3}, Samples: 256, Bits: 16,
		Rate: 5e6, Slope: 30e12, Frequency: got.Frequency, Chirp: got.Chirp,
	}
	if !reflect.DeepEqual(got, want) || math.Abs(got.Frequency-77.948e9) > 1 || math.Abs(got.Chirp-100e-6) > 1e-15 {
		t.Errorf("got %#v", got)
	}
	for name, text := range map[string]string{
		"Windows":        "\ufeff" + strings.ReplaceAll(sample, "\n", "\r\n"),
		"tabs, capitals": strings.ToUpper(strings.ReplaceAll(sample, " ", "\t")),
		"terminal":       strings.ReplaceAll(sample, "\n", " % note\nDone\nmmwDemo:/>"),
		"flushed":        "advFrameCfg 1 0 0 1 0\n" + sample,
		"overruled":      strings.Replace(sample, "adcCfg", "adcCfg 0 0\nadcCfg", 1),
		"hexadecimal":    strings.Replace(sample, "15 5", "0xF 0x5", 1),
		"two rounds":     strings.Replace(sample, "frameCfg 0 1 64", "chirpCfg 2 2 0 0 0 0 0 1\nchirpCfg 3 3 0 0 0 0 0 4\nframeCfg 0 3 32", 1),
	} {
		if other := read(t, text); !reflect.DeepEqual(other, got) {
			t.Errorf("%s: got %#v", name, other)
		}
	}
	if p := read(t, strings.NewReplacer("adcCfg 2 1", "adcCfg 0 0").Replace(sample)); p.Bits != 12 || !p.Real {
		t.Errorf("real: got %#v", p)
	}
	if p := read(t, strings.Replace(sample, "-1 0 0 1 1", "-1 0 1 1 1", 1)); !p.QFirst {
		t.Errorf("swapped: got %#v", p)
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	for _, c := range [][3]string{
		{"Mode 1", "Mode 3", "line 4: dfeDataOutputMode: only mode 1"},
		{"sensorStart", "advFrameCfg 2 0 0 1 0", "line 15: advFrameCfg: frames made of subframes"},
		{"bpmCfg -1 0", "bpmCfg -1 1", "line 12: bpmCfg: transmitters that send together"},
		{"-1 0 1 0", "-1 1 1 0", "line 14: lvdsStreamCfg: headers"},
		{"15 5 0", "15 1 0", "line 10: chirpCfg: it uses a transmitter that channelCfg does not enable"},
		{"15 5 0", "0 5 0", "line 5: channelCfg: the mask of receivers is 0"},
		{"0 0 0 0 0 4", "0 0 0 0 0 5", "line 10: chirpCfg: transmitters that send together"},
		{"1 1 0 0 0", "1 1 0 0 2", "line 10: chirpCfg: chirps that vary"},
		{"1 1 0 0 0", "1 1 1 0 0", "line 10: chirpCfg: chirps of several profiles"},
		{"frameCfg 0 1", "frameCfg 0 2", "line 11: frameCfg: no chirpCfg defines chirp 2"},
		{"frameCfg 0 1", "chirpCfg 2 2 0 0 0 0 0 1\nframeCfg 0 2", "line 12: frameCfg: its chirps do not give the transmitters equal turns"},
		{"profileCfg 0", "profileCfg 1", "line 9: chirpCfg: no profileCfg defines profile 0"},
		{"0 0 30 1", "0 0 -30 1", "line 8: profileCfg: the slope in MHz/µs is -30"},
		{"0 0 30 1", "0 0 30,5 1", `line 8: profileCfg: "30,5" is not a number`},
		{"256 5000", "256.5 5000", "line 8: profileCfg: the number of samples is 256.5"},
		{"256 5000", "256 500", "line 8: profileCfg: 256 samples take 512 µs"},
		{" 0 0 30\n", "\n", "line 8: profileCfg: it has 11 values, not 14"},
		{"bpmCfg -1 0 0 1", "bpmCfg,-1,1,0,1", `line 12: "bpmCfg,-1,1,0,1" is not a command`},
		{"adcCfg 2 1", "", "it has no adcCfg command"},
	} {
		_, err := Read(strings.NewReader(strings.Replace(sample, c[0], c[1], 1)))
		if err == nil || !strings.HasPrefix(err.Error(), c[2]) || fault.Hint(err) == "" {
			t.Errorf("%q: got %v, want %s", c[1], err, c[2])
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Read(strings.NewReader(text))
		if err != nil {
			return
		}
		if p.Loops < 1 || len(p.Transmitters) < 1 || len(p.Receivers) < 1 || p.Samples < 2 || !(min(p.Rate, p.Slope, p.Frequency, p.Chirp) > 0) {
			t.Errorf("accepted %#v", p)
		}
	})
}
