package driver

import (
	"errors"
	"fmt"
	"io"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sim"
	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
)

// WriteTruth writes what the capture is drawn from. The truth of a time series
// differs from bin to bin, so its file holds only the draws that, with the
// scene in its meta, give the truth of any cell.
func (s *Simulation) WriteTruth(w io.Writer, format string) error {
	m, t, e := s.meta, s.generator.Truth, s.generator.Errors
	m.Kind = Truth
	n := m.Sensors
	var cell stage.Cell
	if m.Rate == 0 {
		total := matrix("covariance", t.Interference, n, n)
		for i := range total.Complex {
			if !t.SignalAbsent {
				total.Complex[i] += complex(t.SignalPower, 0) * t.Signal[i/n] * cmplx.Conj(t.Signal[i%n])
			}
		}
		cell = stage.Cell{
			total, matrix("interference", t.Interference, n, n),
			{Name: "signal", Shape: []int{n}, Complex: t.Signal}, scalar("signal_power", t.SignalPower), scalar("noise", 1),
			{Name: "interferers", Shape: []int{len(t.Interferers), n}, Complex: append([]complex128{}, slices.Concat(t.Interferers...)...)},
			reals("azimuths", t.Azimuths),
		}
	}
	file := stage.NewWriter(w, stage.Format(format), 0)
	defer file.Discard()
	if err := file.Write(append(cell, stage.Array{Name: "gains", Shape: []int{n}, Complex: e.Gains}, reals("reflection_phases", e.Phases))); err != nil {
		return err
	}
	return m.close(file, nil)
}

// truthFile gives the truth of any cell of a simulated capture.
type truthFile struct {
	meta   Meta // with the bins of the capture
	errors sim.Errors
	fixed  *sim.Truth // if it is the same in every cell
}

// readTruth reads the truth of the input s.
func readTruth(path string, s *Source) (*truthFile, error) {
	in, err := openInput(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	file, err := stage.Open(in)
	if err == nil {
		defer file.Close()
	}
	if errors.Is(err, stage.ErrNotStage) || err == nil && Kind(file.Kind) != Truth {
		err = fault.WithHint(fmt.Errorf("%s is not a truth file", in.Name), "`bfkit simulate --truth FILE` writes one")
	}
	if err != nil {
		return nil, err
	}
	t := new(truthFile)
	if t.meta, err = parseMeta(in.Name, file.Meta); err != nil {
		return nil, err
	}
	if t.meta.Sensors != s.Meta.Sensors {
		return nil, mismatch(in.Name, t.meta.Sensors, s.Name, s.Meta.Sensors)
	}
	if t.meta.Rate > 0 && s.Meta.Capture.FFT == 0 {
		return nil, fault.WithHint(fmt.Errorf("%s is the truth of a time series, which differs from bin to bin", in.Name), "add --fft")
	}
	if !slices.IsSorted(s.Meta.Capture.Picked) {
		s.warn("truth-order", "--channels reorders the sensors, and %s is taken to have them in the new order", in.Name)
	}
	cell, err := file.Next()
	if err != nil {
		return nil, err
	}
	if err := t.load(&members{cell: cell}); err != nil {
		return nil, damaged(in.Name, err)
	}
	if t.meta.Rate > 0 {
		t.meta.Capture, t.meta.Bins = s.Meta.Capture, s.Meta.Bins
	}
	return t, nil
}

func (t *truthFile) load(m *members) error {
	scene, n := t.meta.Scene, t.meta.Sensors
	if scene == nil || scene.Band != nil && len(scene.Band) != 2 {
		return errors.New("its meta does not describe a scene")
	}
	if t.meta.Rate > 0 || scene.Drift != 0 {
		t.errors.Gains = m.get("gains", stage.Complex, n).Complex
		t.errors.Phases = m.get("reflection_phases", stage.Real, len(scene.Reflections)).Real
		return errors.Join(m.err, t.meta.Geometry.check("its meta", n, ArrayFlags{}))
	}
	interference, signal := m.get("interference", stage.Complex, n, n), m.get("signal", stage.Complex, n)
	power, azimuths := m.get("signal_power", stage.Real), m.get("azimuths", stage.Real, anyLength)
	interferers := m.get("interferers", stage.Complex, len(azimuths.Real), n)
	if m.err != nil {
		return m.err
	}
	t.fixed = &sim.Truth{
		Signal: signal.Complex, SignalPower: power.Real[0], SignalAbsent: scene.NoSignal,
		Interference: mat.NewCDense(n, n, interference.Complex),
		Interferers:  slices.Collect(slices.Chunk(interferers.Complex, n)), Azimuths: azimuths.Real,
	}
	return nil
}

// at returns the truth over the rows of the cell's block.
func (t *truthFile) at(c *Cell) (*sim.Truth, error) {
	if t.fixed != nil {
		return t.fixed, nil
	}
	scene, err := t.meta.sceneAt(c.Bin)
	if err != nil {
		return nil, err
	}
	from, to := 0.0, 1.0
	if cut := c.source.Meta.Capture; cut.Block > 0 {
		span := float64(cut.Block) * float64(max(1, cut.FFT/2)) / float64(scene.Snapshots)
		from, to = min(1, span*float64(c.Block)), min(1, span*float64(c.Block+1))
	}
	return scene.TruthOver(t.errors, from, to), nil
}
