package geodetic

import (
	"math"
	"testing"
)

func TestLocal(t *testing.T) {
	// A degree is 110,574 m of latitude and 111,319 m of longitude at the equator,
	// and 111,412 m and 55,800 m at 60°.
	for name, c := range map[string]struct {
		from, to Point
		want     [3]float64
	}{
		"north at the equator": {Point{-0.0005, 20, 0}, Point{0.0005, 20, 0}, [3]float64{0, 110.574, 0}},
		"over the date line":   {Point{0, 179.9995, 0}, Point{0, -179.9995, 0}, [3]float64{111.319, 0, 0}},
		"north at 60° south":   {Point{-60.0005, -70, 0}, Point{-59.9995, -70, 0}, [3]float64{0, 111.412, 0}},
		"west at 60° north":    {Point{60, 350.001, 0}, Point{60, 350, 0}, [3]float64{-55.8, 0, 0}},
		"up":                   {Point{47, 8, 400}, Point{47, 8, 3400}, [3]float64{0, 0, 3000}},
	} {
		got := Local([]Point{c.from, c.to})
		for k, want := range c.want {
			if math.Abs(got[1][k]-want/2) > 1e-3 || math.Abs(got[0][k]+want/2) > 1e-3 {
				t.Errorf("%s: got %v, want ∓ half of %v", name, got, c.want)
			}
		}
	}
}

func TestCheck(t *testing.T) {
	if err := (Point{-90, 360, -11000}).Check(); err != nil {
		t.Error(err)
	}
	for _, p := range []Point{{91, 0, 0}, {0, -181, 0}, {math.NaN(), 0, 0}, {0, 0, math.Inf(1)}} {
		if p.Check() == nil {
			t.Errorf("%v is accepted", p)
		}
	}
}
