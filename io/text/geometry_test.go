package text

import (
	"math"
	"slices"
	"strings"
	"testing"

	"bfkit/internal/sys/fault"
)

const (
	solidMM    = "0 500 -1000\n250 1500 2000\n42 0 3000\n"
	depthRows  = "0,0.5,1\n0.25,1.5,-2\n0.042,0,-3\n"
	nedRows    = "0.5,0,1\n1.5,0.25,-2\n0,0.042,-3\n"
	shuffled   = "3,0.042,0,3\n1,0,0.5,-1\n2,0.25,1.5,2\n"
	earthRows  = "59.9995 -70.0005\n60.0005 -69.9995\n"
	acoularXML = `<?xml version="1.0" encoding="ISO-8859-1"?><MicArray name="three">
	<!-- Mirrored along the x-axis. -->
	<pos Name="Point 2" x="	0 " y="0.5" z="-1"/><pos Name="Point 1" z="2" y="1.5" x="0.25"/>
	<pos Name="Point 3" x="0.042" y="0" z="3"></pos></MicArray>`
)

var (
	// At 60° a degree is 55,800 m of longitude and 111,412 m of latitude.
	onEarth = [][3]float64{{-27.9, -55.706, 0}, {27.9, 55.706, 0}}
	raised  = [][3]float64{{-27.9, -55.706, -5}, {27.9, 55.706, 5}}
	five    = [][3]float64{{0, 1, 0}, {0.1, 2, 0}, {0.2, 3.5, 0}, {0.3, 4, 0}, {0.4, 5, 0}}
	hanging = [][3]float64{{0, 0, -10}, {0, 0, -12.5}}
)

// geometries are texts, what they hold, and part of the one warning that they get, if any.
var geometries = []struct {
	text    string
	want    [][3]float64
	warning string
}{
	// Units.
	{"# mm\n" + solidMM, solid, ""},
	{"% [Millimetres]\n" + solidMM, solid, ""},
	{"# Einheit: mm\n" + solidMM, solid, ""},
	{"# tank array, mm\n" + solidMM, solid, ""},
	{"# all dimensions are millimeters\n" + solidMM, solid, ""},
	{"# position of each microphone in mm, accuracy 1 mm\n" + solidMM, solid, ""},
	{"# converted from inches to mm\n" + solidMM, solid, ""},
	{"# x y z mm\n" + solidMM, solid, ""},
	{"# x mm y mm z mm\n" + solidMM, solid, ""},
	{"# x/mm y/mm z/mm\n" + solidMM, solid, ""},
	{"x y z # mm\n" + solidMM, solid, ""},
	{solidMM + "# units: mm\n", solid, ""},
	{"0 500 -1000 # mm\n250 1500 2000\n42 0 3000", solid, ""},
	{"mm mm mm\n" + solidMM, solid, ""},
	{"mm,cm,m\n0,50,-1\n250,150,2\n42,0,3", solid, ""},
	{"ch x y z\nmm cm m\n1 0 50 -1\n2 250 150 2\n3 42 0 3", solid, ""},
	{"name,x,y,z\nunits,mm,mm,mm\na,0,500,-1000\nb,250,1500,2000\nc,42,0,3000", solid, ""},
	{"units,mm\nx,y\n0,500\n250,1500", flat, ""},
	{"x,y,unit\n0,50,cm\n25,150,cm", flat, ""},
	{"units,x,y\ncm,0,50\ncm,25,150", flat, ""},
	{"0 mm 50 cm\n250 mm 150 cm", flat, ""},
	{"0 500 mm\n250 1500 mm", flat, ""},
	{"y_yd\n0\n1", [][3]float64{{}, {0, 0.9144, 0}}, ""},
	{"# in\n0\n1", [][3]float64{{}, {0, 0.0254, 0}}, ""},
	{"# mmWave radar, converted from inches\n# pitch 42 cm, wavelength 3.9 mm\n" + solidRows, solid, ""},
	{"# half-wavelength long array, from left to right\n0 0.5\n0.25 1.5", flat, ""},
	{"# origin at the south west corner\n0 0.5\n0.25 1.5", flat, ""},
	{"# metres, from a lat lon survey\n0 0.5\n0.25 1.5", flat, ""},
	{"# first mic is front right\n0 0.5\n0.25 1.5", flat, ""},
	{"# positions in water\nmic_x,mic_y\n0,0.5\n0.25,1.5", flat, ""},
	{"# Origin: lat 47.1, lon 8.2\n# d = lambda/2\n# front row, back row\n0 0.5\n0.25 1.5", flat, ""},
	{"# do not edit\n# format: x y z\n" + solidRows, solid, ""},
	{"# x y z in metres\n0\n0.5\n1.5", along, ""},
	{"# 3 microphones in mm\n" + solidMM, solid, ""},
	{"# mm from the centre\n" + solidMM, solid, ""},
	{"# positions in half-wavelengths\n" + solidRows, solid, "not understood"},
	{"# 1e-3 m\n" + solidRows, solid, "not understood"},
	{"# units furlongs\n" + solidRows, solid, "not understood"},
	{"# range bearing depth\n" + solidRows, solid, "not understood"},
	{"# the third column is depth\n" + solidRows, solid, "not understood"},
	{"x,y,height (cm)\n0,50,0\n25,150,0", flat, "for x and y too"},
	{"The north arm of the long array, in mm\n" + solidMM, solid, ""},
	{"The north arm of the long array in mm\n" + solidMM, solid, ""},
	{"# furlongs\n" + solidRows, solid, "not understood"},
	{"# positions in furlongs\nx,y,z\n" + solidRows, solid, "not understood"},
	{"# scale: 0.001\n" + solidRows, solid, "not understood"},
	{"x,y,z\nell,ell,ell\n" + solidRows, solid, "not understood"},
	{"x_ell,y_ell,z_ell\n" + solidRows, solid, `"ell"`},
	{"längs,quer,hoch\n" + solidRows, solid, `"längs"`},
	{"# längs quer hoch\n" + solidRows, solid, "not understood"},
	{"# the cm version\n" + solidRows, solid, "suggests cm"},
	{"# pitch 42 mm\n0\n42", [][3]float64{{}, {0, 42, 0}}, "suggests mm"},
	{"# positions in mm\nx (m),y (m),z (m)\n" + solidRows, solid, "another unit"},

	// Order.
	{"channel,x,y,z\n" + shuffled, solid, ""},
	{"# ADC input, x, y, z\n" + shuffled, solid, ""},
	{"mic,x,y,Ch.\n1,0.25,1.5,12\n2,0,0.5,7", flat, ""},
	{"ch10 0.25 1.5\nch9 0 0.5", flat, ""},
	{"tx,rx,x,y\n0,1,0,0.5\n0,1,0.25,1.5", flat, ""},
	{"0.25 1.5 # ch 2\n0 0.5 # ch 1", flat, ""},
	{"channel,x,y\nB,0,0.5\nA,0.25,1.5", flat, "not all numbers"},
	{"slot,x,y,z\n2,0,0.5,-1\n3,0.25,1.5,2\n1,0.042,0,3", solid, "order of the file"},
	{"serial,x,y\n4711,0,0.5\n1023,0.25,1.5", flat, ""},
	{"sensor,x,y,z\n" + shuffled, solid, "order of their numbers"},
	{",x,y,z\n" + shuffled, solid, "order of their numbers"},
	{shuffled, solid, "order of their numbers"},
	{"BRP2 0 0.5\nBRP1 0.25 1.5", flat, "order of the file"},
	{"channel,x,y,z\n1,0,0.5,-1\n2,0.25,1.5,2\n1,0.042,0,3", solid, "twice"},
	{"1 0.5\n2 0.1\n3 0\n4 0", [][3]float64{{1, 0.5, 0}, {2, 0.1, 0}, {3, 0, 0}, {4, 0, 0}}, "may number"},
	{"0 0\n1 0\n2 0\n3 0", [][3]float64{{}, {1, 0, 0}, {2, 0, 0}, {3, 0, 0}}, ""},

	// Directions.
	{"x,y,depth\n" + depthRows, solid, ""},
	{"north,east,down\n" + nedRows, solid, ""},
	{"# z = depth\n" + depthRows, solid, ""},
	{"# z-axis points downwards\n" + depthRows, solid, ""},
	{"x,y,-z\n" + depthRows, solid, ""},
	{"E,N,Z\n" + solidRows, solid, ""},
	{"# x: north, y: east, z: depth\n" + nedRows, solid, "turned"},
	{"N,E,D\n" + nedRows, solid, ""},
	{"# n_m e_m d_m\n" + nedRows, solid, ""},
	{"south,west\n-0.5,0\n-1.5,-0.25", flat, ""},
	{"starboard,forward\n-0.5,0\n-1.5,0.25", flat, ""},
	{"x (right),y (ahead),z (down)\n" + depthRows, solid, ""},
	{"# z is positive down\nx,y,z\n" + depthRows, solid, ""},
	{"# x y z depth\n0 0.5 0 80\n0.25 1.5 0 90", flat, ""},
	{"x,y,z,azimuth,elevation\n0,0.5,0,10,20\n0.25,1.5,0,30,40", flat, ""},
	{"name,x,y\nnorth,0,0.5\neast,0.25,1.5", flat, ""},
	{"left 0 0.5\nright 0.25 1.5", flat, ""},
	{"0 0.5 N\n0.25 1.5 E", flat, ""},
	{"# facing east\n0\n0.5\n1.5", along, ""},
	{"Array X\n0\n0.5\n1.5", along, ""},
	{"# VLA depths\n0\n0.5\n1.5", along, "vertical"},
	{"depth\n10\n12.5", hanging, ""},
	{"# hydrophone depths in cm\n1000\n1250", hanging, ""},
	{"x_north,y_east,z_down\n" + nedRows, solid, "turned"},
	{"# x points north, y east, z down\n" + nedRows, solid, "turned"},
	{"# NED frame\nx,y,z\n" + nedRows, solid, "turned"},
	{"# y is up\n" + solidRows, solid, "toward z"},

	// A column for each sensor.
	{"x,0,0.25,0.042\ny,0.5,1.5,0\nz,-1,2,3", solid, ""},
	{"Z (m): -1 2 3\nY (cm): 50 150 0\nX (mm): 0 250 42", solid, ""},
	{"0 0.25 0.042 # x\n0.5 1.5 0 # y\n-1 2 3 # z", solid, ""},
	{"x,0,25,cm\ny,50,150,cm", flat, ""},
	{"channel;2;1\nx;0,25;0\ny;1,5;0,5", flat, ""},
	{"axis,ch2,ch1\nx,0.25,0\ny,1.5,0.5", flat, ""},
	{"0 0.1 0.2 0.3 0.4\n1 2 3.5 4 5\n0 0 0 0 0", five, ""},
	{"# y x in cm\n100 200 350 400 500\n0 10 20 30 40", five, ""},
	{"# 3 x N\n" + solidRows, solid, "a column for each sensor"},

	// The Earth.
	{"# lat lon\n" + earthRows, onEarth, ""},
	{"# lat/long, WGS84\n" + earthRows, onEarth, ""},
	{"# columns are latitude and longitude in degrees\n" + earthRows, onEarth, ""},
	{"Longitude (°E),Latitude (°N)\n289.9995,59.9995\n290.0005,60.0005", onEarth, ""},
	{"lat,lon_W\n59.9995,70.0005\n60.0005,69.9995", onEarth, ""},
	{"lat_rad,lon_rad\n1.0471888246,-1.2217392030\n1.0472062778,-1.2217217497", onEarth, ""},
	{"lat,lon,h\n59.9995,-70.0005,0\n60.0005,-69.9995,10", raised, ""},
	{"stla stlo depth\n59.9995 -70.0005 10\n60.0005 -69.9995 0", raised, ""},
	{"#Network|Station|Latitude|Longitude|Elevation|SiteName\nYJ|A|59.9995|-70.0005|0|Low field\nYJ|B|60.0005|-69.9995|10|Hill", raised, ""},
	{"59.9995N 70.0005W\n60.0005N 69.9995W", onEarth, ""},
	{"W70.0005,N59.9995,0\nW69.9995,N60.0005,10", raised, ""},
	{"lat,lon\n59°59'58.2\"N,70°00'01.8\"W\n60°0'1.8\"N,69°59'58.2\"W", onEarth, ""},
	{"lat;lon\n59°59,97';-70°0,03'\n60°0,03';-69°59,97'", onEarth, ""},
	{"A,59 59 58.2 N,70:00:01.8W\nB,60 00 01.8 N,69:59:58.2W", onEarth, ""},
	{"lat,lon,x,y\n60,8,0,0.5\n61,8,0.25,1.5", flat, ""},
	{"# ECEF\n6378137 -5 -7\n6378137 5 7", [][3]float64{{-5, -7, 0}, {5, 7, 0}}, ""},
	{"easting,northing\n500000,6350000\n500010,6350000", [][3]float64{{5e5, 635e4, 0}, {500010, 635e4, 0}}, ""},
	{"4e6 0 4.95e6\n4e6 9 4.95e6", [][3]float64{{4e6, 0, 4.95e6}, {4e6, 9, 4.95e6}}, "Earth-centred"},
	{earthRows, [][3]float64{{59.9995, -70.0005, 0}, {60.0005, -69.9995, 0}}, "looks like latitude"},

	// XML.
	{acoularXML, solid, ""},
	{`<a unit="cm"><pos x="0" y="50"/><pos x="25" y="150"/></a>`, flat, ""},
	{`<a><!-- in cm --><pos channel="2" x="25" y="150"/><pos channel="1" x="0" y="50"/></a>`, flat, ""},
}

// warnsOf reports whether warnings is one that holds part, or is none if that is empty.
func warnsOf(warnings []string, part string) bool {
	return part == "" && warnings == nil || part != "" && len(warnings) == 1 && strings.Contains(warnings[0], part)
}

func TestReadGeometry(t *testing.T) {
	near := func(a, b [3]float64) bool {
		return slices.EqualFunc(a[:], b[:], func(u, v float64) bool { return math.Abs(u-v) < 2e-3 })
	}
	for _, c := range geometries {
		g, err := ReadGeometry(strings.NewReader(c.text))
		if err != nil || !slices.EqualFunc(g.Positions, c.want, near) || !warnsOf(g.Warnings, c.warning) {
			t.Errorf("%q: got %v, %q, %v", c.text, g.Positions, g.Warnings, err)
		}
	}
}

func TestReadGeometryRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"# units: furlongs\n" + solidRows:                         "not known",
		"# in units of 0.1 mm\n" + solidRows:                      "not known",
		"# wavelengths\n" + solidRows:                             "suggests",
		"# Abstand in mm\n" + solidRows:                           "suggests",
		"# x y in degrees\n" + earthRows:                          "no coordinate",
		"# mm\n# units: cm\n" + solidRows:                         "suggests",
		"0 0\n# in mm\n1 1":                                       "suggests",
		"x (0.1 mm),y,z\n" + solidRows:                            "known unit",
		"x (nautical miles),y,z\n" + solidRows:                    "known unit",
		"x,y,unit\n0,1,mm\n1,2,cm":                                "an earlier row",
		"x,y,unit\n0,1,ell\n1,2,ell":                              "known unit",
		"# r theta\n0.5 0\n0.5 90":                                "polar",
		"range,bearing\n0.5,0\n0.5,90":                            "polar",
		"north,forward\n0,0.5\n0.5,1":                             "right angles",
		"x,y,elevation,depth\n0,0,1,2\n0,1,3,5":                   "two columns for z",
		"lat,lon\n4707.5,812.1\n4707.6,812.2":                     "out of range",
		"lat_deg,lat_min,lon_deg,lon_min\n47,7.5,8,1.5":           "not in degrees",
		"lat,side,lon\n47.5,S,8.5\n47.6,S,8.4":                    "hemispheres",
		"channel,x,y,z\n2,0.5,1,\n1,0,2,":                         "names 4 columns",
		"47.5° 8.5°\n47.6° 8.4°":                                  "which of its degrees",
		"lat,lon\n8.5E,47.5N\n8.4E,47.6N":                         "which of its degrees",
		`<a><pos x="1" y="2"/><pos x="1"/></a>`:                   "lacks a value",
		`<a><pos x="1" y="2"/>`:                                   "cut short",
		`<FDSNStationXML><Latitude>1</Latitude></FDSNStationXML>`: "no element pos",
	} {
		g, err := ReadGeometry(strings.NewReader(text))
		if err == nil || !strings.Contains(err.Error(), want) || fault.Hint(err) == "" {
			t.Errorf("%q: got %v, %v; want an error with %q and a hint", text, g, err, want)
		}
	}
}

func TestReadingSaysHowEachAxisWasTaken(t *testing.T) {
	g, err := ReadGeometry(strings.NewReader("north (cm),x,depth (ft)\n1,2,3\n"))
	if err == nil {
		t.Errorf("x has no unit among several, and got %v", g)
	}
	g, err = ReadGeometry(strings.NewReader("# mm\nnorth,x,depth (ft)\n1,2,3\n"))
	if want := `x in mm, "north" as y in mm, "depth (ft)" as −z in ft`; err != nil || g.Reading != want {
		t.Errorf("got %q, %v", g.Reading, err)
	}
}

func TestReadList(t *testing.T) {
	want := []string{"a b.json", "caf\u00e9\u00a0\u2013#1.json"}
	for _, text := range []string{
		want[0] + "\n" + want[1],
		"\ufeff" + want[0] + "\r\n \r\n\ufeff" + want[1] + "\r\x1a",
		"\xff\xfea\x00 \x00b\x00.\x00j\x00s\x00o\x00n\x00\n\x00c\x00a\x00f\x00\xe9\x00\xa0\x00\x13\x20#\x001\x00.\x00j\x00s\x00o\x00n\x00",
	} {
		if got, err := ReadList(strings.NewReader(text)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
	if got, err := ReadList(strings.NewReader("caf\xe9\n")); err != nil || !slices.Equal(got, []string{"caf\xe9"}) {
		t.Errorf("a name that is not UTF-8 became %q, %v", got, err)
	}
}
