package scene

import "math"

// grid returns places gridStep apart wherever a source can be, with ranges from
// half the focus outward. An array so sparse as to need too many gets none.
func (m *manifold) grid() (places []place) {
	var counts [3]float64
	nearest, ranges := 0.0, 0.0
	if m.array.Focus > 0 {
		nearest = 2 / m.array.Focus
		ranges = math.Floor(nearest * m.reach[curvature] / (2 * gridStep))
	}
	size := float64(len(m.offsets)) * (ranges + 1)
	for c := range m.axes {
		// A small array still gets a few, as its sources may differ by much less than a beam.
		counts[c] = math.Ceil(max(m.reach[c]/gridStep, 3*m.reach[c]/m.reach[0]))
		if c < 2 {
			size *= 2*counts[c] + 1
		}
	}
	if size > mostScanned || len(m.axes) == 0 {
		return nil
	}
	step := func(c int) float64 { return 1 / max(counts[c], 1) }
	for i := -counts[0]; i <= counts[0]; i++ {
		for j := -counts[1]; j <= counts[1]; j++ {
			// The cell about each point holds the direction cosines from inner to outer.
			p := place{i * step(0), j * step(1)}
			inner := math.Hypot(max(0, math.Abs(i)-0.5)*step(0), max(0, math.Abs(j)-0.5)*step(1))
			outer := math.Hypot((math.Abs(i)+0.5)*step(0), (math.Abs(j)+0.5)*step(1))
			for k := -counts[2]; k <= counts[2] && inner < 1; k++ {
				if len(m.axes) == 3 && (math.Hypot(inner, max(0, math.Abs(k)-0.5)*step(2)) >= 1 || math.Hypot(outer, (math.Abs(k)+0.5)*step(2)) <= 1) {
					continue
				}
				for r := 0.0; r <= ranges; r++ {
					p[2], p[curvature] = k*step(2), (r+0.5)/(ranges+1)*nearest
					places = append(places, p)
				}
			}
		}
	}
	return places
}
