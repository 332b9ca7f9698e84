package command

import (
	"math/cmplx"
	"slices"

	"bfkit/internal/cells"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sim"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
	"bfkit/io/stage"
)

// Simulation is one draw of a scene.
type Simulation struct {
	layout    options.Layout
	scene     meta.Scene
	generator *sim.Generator
	next      func() []complex128 // rows, and none at the end
}

// NewSimulation starts to draw a scene: snapshots, or with a rate a time
// series, which is real unless there is a carrier.
func NewSimulation(scene meta.Scene, flags options.ArrayFlags) (*Simulation, error) {
	g, err := flags.Geometry(meta.Geometry{})
	if err != nil {
		return nil, err
	}
	if scene, err = options.SizedScene(scene, g); err != nil {
		return nil, err
	}
	if err := checkBand(scene); err != nil {
		return nil, err
	}
	s := &Simulation{scene: scene, layout: options.Layout{Sensors: scene.Sensors, Real: scene.Rate > 0 && g.Frequency == 0, Rate: scene.Rate, Geometry: g}}
	if scene.Rate > 0 {
		return s, s.startSeries()
	}
	narrowband, err := s.layout.SceneAt(scene, 0)
	if err != nil {
		return nil, err
	}
	s.generator = narrowband.Start(scene.Seed, 0)
	left, buffer := scene.Snapshots, make([]complex128, min(scene.Snapshots, 256)*scene.Sensors)
	s.next = func() []complex128 {
		rows := buffer[:min(len(buffer)/scene.Sensors, left)*scene.Sensors]
		s.generator.Fill(rows)
		left -= len(rows) / scene.Sensors
		return rows
	}
	return s, nil
}

func (s *Simulation) startSeries() (err error) {
	framed := s.layout
	framed.Capture.FFT = sim.FrameSize
	if framed, err = framed.WithBins("the scene"); err != nil {
		return err
	}
	bins := make([]sim.Scene, framed.Bins)
	for b := range bins {
		if bins[b], err = framed.SceneAt(s.scene, b); err != nil {
			return err
		}
	}
	series := bins[0].StartSeries(s.scene.Seed, framed.Real, bins)
	s.generator, s.next = series.Generator, series.Next
	return nil
}

// meta returns that of an output of the kind given.
func (s *Simulation) meta(kind meta.Kind) meta.Meta {
	m := meta.Meta{FormatVersion: stage.Version, Kind: kind, Snapshots: s.scene.Snapshots, Scene: &s.scene}
	s.layout.Record(&m)
	return m
}

// WriteCapture writes the samples, in single precision or double.
func (s *Simulation) WriteCapture(to Output, single bool) error {
	m := s.meta(meta.Capture)
	text, err := m.Text()
	if err != nil {
		return err
	}
	out, err := newCaptureWriter("the scene", to, capture.Layout{
		Rows: m.Snapshots, Columns: m.Sensors, Real: m.Real, Single: single, Rate: m.Rate, Main: string(meta.Capture), Meta: text,
	})
	if err != nil {
		return err
	}
	progress := console.StartProgress("snapshots", m.Snapshots)
	defer progress.Done()
	for rows := s.next(); len(rows) > 0; rows = s.next() {
		if err := out.Write(rows); err != nil {
			return err
		}
		progress.Add(len(rows) / m.Sensors)
	}
	return out.Close()
}

// WriteTruth writes what the capture is drawn from. The truth of a time series
// differs from bin to bin, so its file holds only the draws that, with the
// scene in its meta, give the truth of any cell.
func (s *Simulation) WriteTruth(to Output) error {
	m, t, e := s.meta(meta.Truth), s.generator.Truth, s.generator.Errors
	n := m.Sensors
	var cell stage.Cell
	if m.Rate == 0 {
		total := meta.Matrix("covariance", t.Interference, n, n)
		for i := range total.Complex {
			if !t.SignalAbsent {
				total.Complex[i] += complex(t.SignalPower, 0) * t.Signal[i/n] * cmplx.Conj(t.Signal[i%n])
			}
		}
		cell = stage.Cell{
			total, meta.Matrix("interference", t.Interference, n, n),
			{Name: "signal", Shape: []int{n}, Complex: t.Signal}, meta.Scalar("signal_power", t.SignalPower), meta.Scalar("noise", 1),
			{Name: "interferers", Shape: []int{len(t.Interferers), n}, Complex: append([]complex128{}, slices.Concat(t.Interferers...)...)},
			meta.Reals("azimuths", t.Azimuths),
		}
	}
	file := stage.NewWriter(to.Writer, stage.Format(to.Format), 0)
	defer file.Discard()
	if err := file.Write(append(cell, cells.ErrorMembers(e)...)); err != nil {
		return err
	}
	return m.Close(file, nil)
}

// checkBand returns an error if the band of the sources cannot be sampled.
func checkBand(s meta.Scene) error {
	switch {
	case s.Band == nil:
		return nil
	case s.Rate == 0:
		return fault.WithHint(fault.Usagef("--band is for a time series"), "add --rate in hertz")
	case s.Band[0] < -s.Rate/2 || s.Band[1] > s.Rate/2:
		return fault.WithHint(fault.Usagef("--band %g:%g lies beyond half the sample rate", s.Band[0], s.Band[1]),
			"keep it within ±%g Hz; it is counted from any carrier", s.Rate/2)
	}
	return nil
}
