package text

import (
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"bfkit/internal/sys/fault"
)

var (
	solid = [][3]float64{{0, 0.5, -1}, {0.25, 1.5, 2}, {0.042, 0, 3}}
	flat  = [][3]float64{{0, 0.5, 0}, {0.25, 1.5, 0}}
	along = [][3]float64{{0, 0, 0}, {0, 0.5, 0}, {0, 1.5, 0}}
)

const solidRows = "0,0.5,-1\n0.25,1.5,2\n0.042,0,3\n"

func separated(by string) string { return strings.ReplaceAll(solidRows, ",", by) }
func european(by string) string  { return strings.ReplaceAll(separated(by), ".", ",") }

var goodPositions = map[string][][3]float64{
	"Tank (in water)\n0;\n0,5;\n1,5;":              along,
	"```csv\n" + solidRows + "```":                 solid,
	"Array X\n" + solidRows:                        solid,
	"Sensor positions (x y z)\n" + separated(" "):  solid,
	"# the columns are y x in mm\n500 0\n1500 250": flat,
	solidRows:                                 solid,
	"x,y,z\n" + solidRows:                     solid,
	"Array of 3 sensors\n\n" + solidRows:      solid,
	"Array of 3 sensors\n" + separated(" "):   solid,
	"3 microphones\n" + solidRows:             solid,
	"Survey 2024-03-01\n" + separated("\t"):   solid,
	"sensors,3,\n,,\nX,Y,Z\n" + solidRows:     solid,
	"east,north,up\n" + solidRows:             solid,
	"a,b,c\n" + solidRows:                     solid,
	"# pitch 42 mm\n" + separated("  \t "):    solid,
	"x\ty\tz\n" + separated("\t\t"):           solid,
	"x|y|z\n---|---|---\n" + separated(" | "): solid,
	"sep=;\r\nx;y;z\r\n" + european(";"):      solid,
	european("\t"):                            solid,
	european(" "):                             solid,
	separated(", "):                           solid,
	separated(",\t"):                          solid,

	"0,0.5,\u22121,\r0.25,1.5,2,\r\r0.042,0,3,\x1a":                        solid,
	"\"0\",\"0,5\",\"-1\"\n\"0,25\",\"1,5\",\"2\"\n\"0,042\",0,3":          solid,
	"0 .5 -1 # first\n% skipped\n2.5e-1 1.5D0 +2\n0.042 0 3 // last":       solid,
	"[[0, 0.5, -1],\n [0.25, 1.5, 2],\n [0.042, 0, 3]]":                    solid,
	"[0 0.5 -1;\n0.25 1.5 2;\n0.042 0 3];":                                 solid,
	"name,Z,y,X\nA,-1,0.5,0\nB,2,1.5,0.25\n7,3,0,0.042":                    solid,
	"#,x,y,z,note\n5,0,0.5,-1,\n6,0.25,1.5,2,\"a, b\"\n9,0.042,0,3,":       solid,
	",0,1,2\n0,0,0.5,-1\n1,0.25,1.5,2\n2,0.042,0,3":                        solid,
	"x y z\n1 0 0.5 -1\n2 0.25 1.5 2\n3 0.042 0 3":                         solid,
	"1 0 0.5 -1\n2 0.25 1.5 2\n3 0.042 0 3":                                solid,
	"mic 1,0,0.5,-1\nmic 2,0.25,1.5,2\nmic 3,0.042,0,3":                    solid,
	"M1 0 0.5 -1\nM2 0.25 1.5 2\nM3 0.042 0 3":                             solid,
	"x (mm) y [cm] z_m\n0 50 -1\n250 150 2\n42 0 3":                        solid,
	"# z, y, x (mm)\n-1000 500 0\n2000 1500 250\n3000 0 42":                solid,
	"posX;posY;posZ\nmm;cm;m\n0;50;-1\n250;150;2\n42;0;3":                  solid,
	"Positions in cm\nx,y,z,x_err\n0,50,-100,1\n25,150,200,1\n4.2,0,300,1": solid,
	"0 0.5\n0.25 1.5":                  flat,
	"id,y,x\n4,0.5,0\n9,1.5,0.25":      flat,
	"0\n0.5\n1.5":                      along,
	"0\n0,5\n1,5":                      along,
	"y\n0,0\n0,5\n1,5":                 along,
	"y in mm\n0\n500\n1500":            along,
	"position (cm)\n0\n50\n150":        along,
	"Line array 3\n0\n0.5\n1.5":        along,
	"sensor,offset\n1,0\n2,0.5\n3,1.5": along,
	"x\n1\n2":                          {{1, 0, 0}, {2, 0, 0}},
	"x,y\n0,5\n1,5":                    {{0, 5, 0}, {1, 5, 0}},
	",0,1\n,0,2\n,0,3":                 {{0, 1, 0}, {0, 2, 0}, {0, 3, 0}},
}

var badPositions = map[string]string{
	"8 element array\n0\n0.5":            "may be a title",
	"0,5;\n1,5;":                         "decimal comma",
	"a,1.5,2\nb,3,4\nTotal,4.5,6":        "sums up",
	"":                                   "no rows",
	"x,y,z\n":                            "no rows",
	"PK\x03\x04\x00\x00\x00\x00":         "binary",
	"0,O.5,-1\n" + solidRows:             `line 1: "O.5"`,
	"abc,0,1\n" + solidRows:              `line 1: "abc"`,
	"0 0 1\n" + solidRows:                "line 1",
	"0 0 0 front left\n0 0 x\n1 1 1":     `line 2: "x"`,
	"0.O5\n1\n2":                         `line 1: "0.O5"`,
	"nan,nan,nan\n" + solidRows:          `line 1: "nan"`,
	"#N/A,0,1\n" + solidRows:             `line 1: "#N/A"`,
	solidRows + "oops\n" + solidRows:     "line 4",
	solidRows + "x,y,z\n" + solidRows:    "line 4",
	solidRows + "1,2\n":                  "line 4",
	solidRows + "1,2,3,4\n":              "line 4",
	solidRows + "1,,3\n":                 "line 4",
	solidRows + "1,2,1e999\n":            "line 4",
	solidRows + "1,2,3j\n":               "complex",
	"1,,3\n4,,6.5":                       "line 1",
	"5mm,1\n6mm,2":                       `"5mm"`,
	"0,5\n1,5\n2,5":                      "decimal comma",
	"1.234;0,5\n2;1":                     "thousands",
	strings.Repeat("6 7 8 9 10\n", 4):    "5 columns",
	"x,y,z\n1.5,2\n3,4":                  "names 3 columns",
	"x,y\n0,5,1,5\n2,5,3,5":              "names 2 columns",
	"x,x,y\n" + solidRows:                "two columns for x",
	"x,y,draught\n" + solidRows:          `"draught"`,
	"lat,y,alt\n" + solidRows:            "without the other",
	"x (furlong),y,z\n" + solidRows:      "known unit",
	"x/λ,y/λ,z/λ\n" + solidRows:          "known unit",
	"# pitch (mm): 42\n" + solidRows:     "suggests",
	"# units: wavelengths\n" + solidRows: "suggests",
	"0,1\n0.0,0.5\n0.5,0.5":              "may be a header",
}

var gains = []complex128{1 + 2i, -0.5i, 3}

var goodComplex = map[string][]complex128{
	"Gain calibration\n1+2j\n-0.5j\n3":             gains,
	"Phase calibration\n1.0,2\n0,-0.5\n3,0":        gains,
	"1+2j\n-0.5j\n3":                               gains,
	"(1+2j)\n (-0-5e-1j)\n(3+0j)":                  gains,
	"Gains\n1 + 2i\n0 - 0.5i\n3 + 0i":              gains,
	"1+j2\n0-j0.5\n3":                              gains,
	"1,0+2,0i\n0,0-0,5i\n3,0+0,0i":                 gains,
	"1 2\n0 -0.5\n3 0":                             gains,
	"(1,2)\n(0,-0.5)\n(3,0)":                       gains,
	"0 1 2\n1 0 -0.5\n2 3 0":                       gains,
	",0\n0,(1+2j)\n1,-0.5j\n2,(3+0j)":              gains,
	"ch;Imag;Real\nA;2;1\nB;-0,5;0\nC;0;3":         gains,
	"i,gain_re,gain_im\n7,1,2\n8,0,-0.5\n9,3,0":    gains,
	"# Q I\n2 1\n-0.5 0\n0 3":                      gains,
	"sensor,gain\n0,1+2j\n1,-0.5j\n2,3":            gains,
	"1.5\n2":                                       {1.5, 2},
	"mag,phase (deg)\n2,90\n1,180":                 {2i, -1},
	"Gain [dB]\tPhase [°]\n20\t-90\n-20\t0":        {-10i, 0.1},
	"gain_dB phase_rad\n0 3.141592653589793\n20 0": {-1, 10},
	"amplitude,phase\n-,deg\n2,90\n1,0":            {2i, 1},
	"phase_deg\n90\n0":                             {1i, 1},
	"1 + 2i   3 - 4i\n5 + 6i   -7 + 8i":            {1 + 2i, 3 - 4i, 5 + 6i, -7 + 8i},
	"1+2j,3-4j\n5+6j,-7+8j":                        {1 + 2i, 3 - 4i, 5 + 6i, -7 + 8i},
	"[[ 1. +2.j  3. -4.j]\n [ 5. +6.j -7. +8.j]]":  {1 + 2i, 3 - 4i, 5 + 6i, -7 + 8i},
	"re0,re1,im1,im0\n1,3,-4,2\n5,-7,8,6":          {1 + 2i, 3 - 4i, 5 + 6i, -7 + 8i},
	"re,im,re,im\n1,2,3,-4\n5,6,-7,8":              {1 + 2i, 3 - 4i, 5 + 6i, -7 + 8i},
}

var badComplex = map[string]string{
	"1+2k\n3+4j":                  `line 1: "1+2k"`,
	"1+2j\n3+4\n5":                `line 2: "3+4"`,
	"mag,phase\n1,0.5\n1,2":       "degrees or radians",
	"gain,phase_deg\n-3,0.5\n1,2": "negative",
	"re,other\n1,0.5\n1,2":        "partner",
	"gain,other\n1,0.5\n1,2":      "partner",
	"Betrag;Winkel\n1;0,5\n1;2":   "does not say",
	"# the level in dB and then the phase of each one\n1 0.5\n1 2": "degrees or radians",
	"dB\n1e9": "too large",
}

func TestReadPositions(t *testing.T) {
	for text, want := range goodPositions {
		got, err := ReadPositions(strings.NewReader(text))
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range badPositions {
		got, err := ReadPositions(strings.NewReader(text))
		if err == nil || !strings.Contains(err.Error(), want) || fault.Hint(err) == "" {
			t.Errorf("%q: got %v, %v; want an error with %q and a hint", text, got, err, want)
		}
	}
}

func TestReadComplex(t *testing.T) {
	for text, want := range goodComplex {
		got, err := ReadComplex(strings.NewReader(text))
		if err != nil || !slices.EqualFunc(got.RawCMatrix().Data, want, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-14 }) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range badComplex {
		got, err := ReadComplex(strings.NewReader(text))
		if err == nil || !strings.Contains(err.Error(), want) || fault.Hint(err) == "" {
			t.Errorf("%q: got %v, %v; want an error with %q and a hint", text, got, err, want)
		}
	}
}

func TestEncodings(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1252, charmap.Macintosh,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		text, err := e.NewEncoder().String("Réseau à côté\r\nx (µm);y;z\r\n0;500000;0\r\n250000;1500000;0\r\n")
		if err != nil {
			t.Fatal(err)
		}
		if got, err := ReadPositions(strings.NewReader(text)); err != nil || !slices.Equal(got, flat) {
			t.Errorf("%v: got %v, %v", e, got, err)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, strings.Repeat("1 ", 1<<12)), nil }

func TestSizeIsBounded(t *testing.T) {
	for want, r := range map[string]io.Reader{
		"32 MiB": endless{},
		"cells":  strings.NewReader(strings.Repeat("1 ", 3000) + strings.Repeat("\n1", 3000)),
	} {
		if _, err := ReadComplex(r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func FuzzReadPositions(f *testing.F) {
	for text := range goodPositions {
		f.Add(text)
	}
	for _, c := range geometries {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		positions, err := ReadPositions(strings.NewReader(text))
		if err == nil && len(positions) == 0 {
			t.Fatal("no positions and no error")
		}
		for _, p := range positions {
			if slices.ContainsFunc(p[:], func(v float64) bool { return math.IsNaN(v - v) }) {
				t.Fatalf("%v is not finite", p)
			}
		}
	})
}

func FuzzReadComplex(f *testing.F) {
	for text := range goodComplex {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := ReadComplex(strings.NewReader(text))
		if err == nil && slices.ContainsFunc(m.RawCMatrix().Data, func(v complex128) bool { return cmplx.IsNaN(v) || cmplx.IsInf(v) }) {
			t.Fatalf("%v is not finite", m)
		}
	})
}

func ExampleReadPositions() {
	fmt.Println(ReadPositions(strings.NewReader("mic;x (mm);y (mm)\nleft;0;-21,5\nright;0;21,5\n")))
	// Output: [[0 -0.0215 0] [0 0.0215 0]] <nil>
}
