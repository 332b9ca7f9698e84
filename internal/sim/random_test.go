package sim

import "testing"

func TestOnlyElevatedScenesLeaveTheHorizontal(t *testing.T) {
	for _, shape := range Shapes {
		for _, elevated := range []bool{false, true} {
			var raised, upright bool
			for trial := range uint64(20) {
				s := RandomScenes{shape, elevated}.Scene(1, trial)
				raised = raised || s.Signal.Elevation != 0
				upright = upright || s.Array.Positions[15].Z != 0
			}
			if raised != (elevated && shape != Line) || upright != (elevated && shape == Plane) {
				t.Errorf("%s, elevated %v: a raised signal %v, an upright array %v", shape, elevated, raised, upright)
			}
		}
	}
}
