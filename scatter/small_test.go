package scatter

import (
	"fmt"
	"testing"

	"bfkit/internal/linalg/kernel"
)

func TestSmallAgreesWithGeneral(t *testing.T) {
	kernel.Each(func(name string) {
		for _, s := range []scene{
			{sensors: 2, snapshots: 7, inr: 10},
			{sensors: 3, snapshots: 900, inr: 30},
			{sensors: 8, snapshots: 128, inr: 60, bursts: 0.05},
			{sensors: 13, snapshots: 21, inr: 30},
			{sensors: 32, snapshots: 100, inr: 30, bursts: 0.05},
		} {
			x, _ := s.draw()
			for _, estimator := range append(robust[:len(robust):len(robust)], SCM) {
				o, _ := Options{Estimator: estimator}.complete()
				start := func() *problem {
					return newProblem(&capture{rows: s.snapshots, sensors: s.sensors, matrix: x.RawCMatrix()}, o)
				}
				got, want, what := start(), start(), fmt.Sprintf("%s on %s, %+v", estimator, name, s)
				if err, other := got.small(), want.general(); err != nil || other != nil {
					t.Fatalf("%s: %v, and the general way %v", what, err, other)
				}
				sameMatrix(t, what, got.Scatter, want.Scatter, 1e-7)
				sameValues(t, what+": u", got.U, want.U, 1e-7)
				sameValues(t, what+": τ", got.Tau, want.Tau, 1e-7)
				sameValues(t, what+": γ", []float64{got.Gamma}, []float64{want.Gamma}, 1e-7)
			}
		}
	})
}
