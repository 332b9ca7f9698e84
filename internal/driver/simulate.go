package driver

import (
	"io"

	"bfkit/internal/sim"
	"bfkit/internal/sys/console"
	"bfkit/io/capture"
	"bfkit/io/stage"
)

// Simulation is one draw of a scene.
type Simulation struct {
	meta      Meta
	generator *sim.Generator
	next      func() []complex128 // rows, and none at the end
}

// NewSimulation starts to draw a scene: snapshots, or with a rate a time
// series, which is real unless there is a carrier.
func NewSimulation(scene Scene, flags ArrayFlags) (*Simulation, error) {
	g, err := flags.Geometry(Geometry{})
	if err != nil {
		return nil, err
	}
	if scene, err = scene.sized(g); err != nil {
		return nil, err
	}
	if err := scene.checkBand(); err != nil {
		return nil, err
	}
	s := &Simulation{meta: Meta{
		FormatVersion: stage.Version, Sensors: scene.Sensors, Snapshots: scene.Snapshots,
		Real: scene.Rate > 0 && g.Frequency == 0, Rate: scene.Rate, Geometry: g, Scene: &scene,
	}}
	if scene.Rate > 0 {
		return s, s.startSeries()
	}
	narrowband, err := s.meta.sceneAt(0)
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
	framed := s.meta
	framed.Capture.FFT = sim.FrameSize
	if err := framed.chooseBins("the scene"); err != nil {
		return err
	}
	bins := make([]sim.Scene, framed.Bins)
	for b := range bins {
		if bins[b], err = framed.sceneAt(b); err != nil {
			return err
		}
	}
	series := bins[0].StartSeries(s.meta.Scene.Seed, framed.Real, bins)
	s.generator, s.next = series.Generator, series.Next
	return nil
}

// WriteCapture writes the samples, in single precision or double.
func (s *Simulation) WriteCapture(w io.Writer, format string, single bool) error {
	m := s.meta
	m.Kind = Capture
	text, err := m.text()
	if err != nil {
		return err
	}
	out, err := newCaptureWriter("the scene", w, format, capture.Layout{
		Rows: m.Snapshots, Columns: m.Sensors, Real: m.Real, Single: single, Rate: m.Rate, Main: string(Capture), Meta: text,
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
