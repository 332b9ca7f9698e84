package study

import (
	"errors"
	"reflect"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/evaluation"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/options"
	"bfkit/internal/sim"
	"bfkit/scatter"
)

const oracle = "oracle"

// trial holds an outcome for each method of a job.
type trial []outcome

type outcome struct {
	sinr, rho float64
	pattern   []float64 // dB
	cannotRun error     // why the method cannot run
}

func (j *job) same(c Case) bool {
	return j.draw == nil && c.draw == nil && j.knownSources == c.knownSources && reflect.DeepEqual(j.Scene, c.Scene)
}

// add keeps a trial. Patterns are summed into the first, to bound the memory.
func (j *job) add(t trial) {
	if len(j.trials) > 0 {
		for k := range t {
			if sum := j.trials[0][k].pattern; len(sum) == len(t[k].pattern) {
				floats.Add(sum, t[k].pattern)
			}
			t[k].pattern = nil
		}
	}
	j.trials = append(j.trials, t)
}

// run draws one capture, and scores every method on it.
func (j *job) run(c Config, index uint64) (trial, error) {
	scene := j.Scene
	if j.draw != nil {
		scene = j.draw(c.Seed, index)
	}
	x, truth := scene.Draw(c.Seed, index)
	c.Settings.Array, c.Options = scene.Array, options.WithTruth(c.Options, truth)
	shared := beam.FromSnapshots(x, c.Settings)
	look := beam.Look{Steering: scene.Array.Steering(scene.Signal.Direction), Direction: scene.Signal.Direction}
	var grid [][]complex128
	for _, azimuth := range j.azimuths {
		grid = append(grid, scene.Array.Steering(array.Direction{Azimuth: azimuth}))
	}
	t := make(trial, len(j.methods))
	for k, name := range j.methods {
		b, err := j.model(name, shared, x, scene, c.Settings).Weights(look, evaluation.Options(name, c.Options))
		if errors.Is(err, beam.ErrCannotRun) {
			t[k] = outcome{cannotRun: err}
			continue
		} else if err != nil {
			return nil, err
		}
		t[k] = outcome{sinr: truth.SINR(b.Weights), rho: truth.Rho(b.Weights)}
		for _, a := range grid {
			t[k].pattern = append(t[k].pattern, results.Decibels(evaluation.Response(b.Weights, a)))
		}
	}
	return t, nil
}

// model returns the shared model, unless the method is given the true number of sources.
func (j *job) model(name string, shared *beam.Model, x *mat.CDense, scene sim.Scene, s beam.Settings) *beam.Model {
	if !j.knownSources || s.Sources != nil {
		return shared
	}
	s.Sources = new(len(scene.Interferers))
	if !scene.SignalAbsent {
		*s.Sources++
	}
	switch name {
	case "spiked-scm":
		s.Scatter.Estimator = scatter.SCM
		return beam.FromSnapshots(x, s)
	case "eigenspace":
		// An error comes back from the shared model, when it is asked for weights.
		if r, err := shared.Scatter(); err == nil {
			return beam.FromScatter(r, s)
		}
	}
	return shared
}

// Between these azimuths, about the look and the nearest interferers, beampatterns are taken finely.
const FineFrom, FineTo = -2.0, 12.0

// patternAzimuths returns −90° to 90°, in steps that land on whole degrees.
func patternAzimuths() (azimuths []float64) {
	const perDegree = 20
	for i := -90 * perDegree; i <= 90*perDegree; i++ {
		if azimuth := float64(i) / perDegree; i%5 == 0 || FineFrom < azimuth && azimuth < FineTo {
			azimuths = append(azimuths, azimuth)
		}
	}
	return azimuths
}
