package units

import "testing"

func TestBearingsRunClockwiseFromNorth(t *testing.T) {
	for _, c := range []struct{ heading, bearing, azimuth float64 }{
		{East, 0, 90}, {East, 90, 0}, {East, 270, 180}, {East, 319.5, 130.5}, {0, 10.1, -10.1}, {350, 20, -30}, {33.3, 33.3, 0},
	} {
		compass := &Compass{c.heading}
		if azimuth, bearing := compass.Azimuth(c.bearing), compass.Angle(c.azimuth); azimuth != c.azimuth || bearing != c.bearing {
			t.Errorf("%+v: got azimuth %v and bearing %v", c, azimuth, bearing)
		}
	}
	var none *Compass
	if none.Azimuth(-200) != -200 || none.Angle(-200) != -200 || none.Turn(3) != 3 || new(Compass).Turn(3) != -3 {
		t.Error("only a compass changes an angle")
	}
}
