package cells

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sim"
	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
)

// truthFile gives the truth of any cell of a simulated capture.
type truthFile struct {
	scene  meta.Scene
	layout options.Layout // of the simulation, with the bins of the capture
	errors sim.Errors
	fixed  *sim.Truth // if it is the same in every cell
}

// readTruth reads the truth of the input given.
func readTruth(path string, of options.Input) (*truthFile, error) {
	in, err := OpenInput(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	file, err := stage.Open(in)
	if err == nil {
		defer file.Close()
	}
	if errors.Is(err, stage.ErrNotStage) || err == nil && meta.Kind(file.Kind) != meta.Truth {
		err = fault.WithHint(fmt.Errorf("%s is not a truth file", in.Name), "`bfkit simulate --truth FILE` writes one")
	}
	if err != nil {
		return nil, err
	}
	m, err := meta.Parse(in.Name, file.Meta)
	if err != nil {
		return nil, err
	}
	t := &truthFile{layout: options.LayoutOf(m)}
	if t.layout.Sensors != of.Sensors {
		return nil, options.Mismatch(in.Name, t.layout.Sensors, of.Name, of.Sensors)
	}
	if t.layout.Rate > 0 && of.Capture.FFT == 0 {
		return nil, fault.WithHint(fmt.Errorf("%s is the truth of a time series, which differs from bin to bin", in.Name), "add --fft")
	}
	if !slices.IsSorted(of.Capture.Picked) {
		of.Warn("truth-order", "--channels reorders the sensors, and %s is taken to have them in the new order", in.Name)
	}
	cell, err := file.Next()
	if err != nil {
		return nil, err
	}
	if err := t.load(m.Scene, &meta.Members{Cell: cell}); err != nil {
		return nil, meta.Damaged(in.Name, err)
	}
	if t.layout.Rate > 0 {
		t.layout.Capture, t.layout.Bins = of.Capture, of.Bins
	}
	return t, nil
}

func (t *truthFile) load(scene *meta.Scene, m *meta.Members) error {
	n := t.layout.Sensors
	if scene == nil || scene.Band != nil && len(scene.Band) != 2 {
		return errors.New("its meta does not describe a scene")
	}
	t.scene = *scene
	if t.layout.Rate > 0 || scene.Drift != 0 {
		t.errors = readErrors(m, *scene, n)
		return errors.Join(m.Err, options.CheckGeometry(t.layout.Geometry, "its meta", n, options.ArrayFlags{}))
	}
	interference, signal := m.Get("interference", stage.Complex, n, n), m.Get("signal", stage.Complex, n)
	power, azimuths := m.Get("signal_power", stage.Real), m.Get("azimuths", stage.Real, meta.AnyLength)
	interferers := m.Get("interferers", stage.Complex, len(azimuths.Real), n)
	if m.Err != nil {
		return m.Err
	}
	t.fixed = &sim.Truth{
		Signal: signal.Complex, SignalPower: power.Real[0], SignalAbsent: scene.NoSignal,
		Interference: mat.NewCDense(n, n, interference.Complex),
		Interferers:  slices.Collect(slices.Chunk(interferers.Complex, n)), Azimuths: azimuths.Real,
	}
	return nil
}

// ErrorMembers returns the members of a truth file that hold the draws that last for a trial.
func ErrorMembers(e sim.Errors) stage.Cell {
	n := len(e.Gains)
	members := stage.Cell{{Name: "gains", Shape: []int{n}, Complex: e.Gains}, meta.Reals("reflection_phases", e.Phases)}
	if e.Shifts != nil {
		shifts := stage.Array{Name: "shifts", Shape: []int{n, 3}}
		for _, v := range e.Shifts {
			shifts.Real = append(shifts.Real, v.X, v.Y, v.Z)
		}
		members = append(members, shifts)
	}
	if e.Offsets != nil {
		members = append(members, stage.Array{Name: "offsets", Shape: []int{n}, Complex: e.Offsets})
	}
	return members
}

// readErrors undoes ErrorMembers, for a scene of n sensors.
func readErrors(m *meta.Members, scene meta.Scene, n int) sim.Errors {
	e := sim.Errors{Gains: m.Get("gains", stage.Complex, n).Complex, Phases: m.Get("reflection_phases", stage.Real, len(scene.Reflections)).Real}
	if scene.PositionError != 0 || scene.Bow != 0 {
		if shifts := m.Get("shifts", stage.Real, n, 3); m.Err == nil {
			for v := range slices.Chunk(shifts.Real, 3) {
				e.Shifts = append(e.Shifts, r3.Vec{X: v[0], Y: v[1], Z: v[2]})
			}
		}
	}
	if scene.Offset != nil {
		e.Offsets = m.Get("offsets", stage.Complex, n).Complex
	}
	return e
}

// at returns the truth over the rows of the cell's block.
func (t *truthFile) at(c *Cell) (*sim.Truth, error) {
	if t.fixed != nil {
		return t.fixed, nil
	}
	scene, err := t.layout.SceneAt(t.scene, c.Inner)
	if err != nil {
		return nil, err
	}
	from, to := 0.0, 1.0
	if cut := c.source.Options.Capture; cut.Block > 0 {
		span := float64(cut.Block) * float64(max(1, cut.FFT/2)) / float64(scene.Snapshots)
		from, to = min(1, span*float64(c.Outer)), min(1, span*float64(c.Outer+1))
	}
	return scene.TruthOver(t.errors, from, to), nil
}
