package main

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"bfkit/array"
	"bfkit/internal/detect"
	"bfkit/internal/evaluation/detection"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
)

// detectorStudy holds the flags of evaluate that measure the detectors. Any of them asks for that.
type detectorStudy struct {
	echoFlags
	detectors []string
	pfa       float64
	cells     int
	snrs      []float64
}

func (d *detectorStudy) group() group {
	scene := reworded(d.echoFlags.group().without("frames", "targets"), map[string]string{"pulses": "the pulses in a frame (default 1, or --taps)"})
	return group{title: "Detectors on simulated cubes (with --sensors, --inr, --look, --train, --guard, --taps and --doppler)", given: &d.given, options: append([]option{
		{name: "detectors", value: "NAME,…", usage: "those to measure, from ca, os, amf and anmf, or all (the default)", choices: detectorNames(), repeat: joined,
			set: into(&d.detectors, several(orWords(map[string]string{"all": "all"}, oneOf(detectorNames()))))},
		{name: "pfa", value: "P", usage: fmt.Sprintf("the rate of false alarms at which detections are counted (default %g)", detection.DefaultPfa), set: into(&d.pfa, falseAlarmRate)},
		{name: "cells", value: "n", usage: fmt.Sprintf("the cells to test in each scene (default %d)", detection.DefaultCells), set: into(&d.cells, whole(1000, 100_000_000))},
		{name: "target-snr", value: "FROM:STEP:TO", usage: "the SNRs of the targets, in dB (default 0:1:40)", set: into(&d.snrs, numbers(between(-100, 200))), repeat: joined},
	}, scene...)}
}

// detectorScores measures the detectors in the scene of the flags. If those do
// not say how spiky it is, it does so in a Gaussian scene and in a spiky one.
func (e *evaluateFlags) detectorScores(files []string) (*results.Results, error) {
	d, r := &e.detection, &e.request
	cubeFlags := r.Capture.Cube
	if len(files) > 0 {
		return nil, fault.WithHint(fault.Usagef("%s measures the detectors on simulated cubes, and takes no file", d.given), "`bfkit detect` lists the targets of a recording")
	}
	takes := slices.Concat(d.group().options, e.reportFlags().only("output", "figures").options, arrayFlags(&r.Array).options, trainingFlags(r).without("velocity").options,
		sceneFlags(&e.scene).only("sensors", "inr", "look", "seed").options, resourceFlags(r).only("threads").options)
	for _, flag := range e.typed {
		if !slices.ContainsFunc(takes, func(o option) bool { return o.name == flag.name }) {
			return nil, fault.WithHint(fault.Usagef("--%s does not apply to a study of the detectors", flag.name), "see `bfkit evaluate --help`")
		}
	}
	if len(e.scene.Look) > 1 || len(cubeFlags.Doppler) > 1 || len(r.Array.Elevation) > 1 {
		return nil, fault.WithHint(fault.Usagef("the detectors are measured in one look and Doppler"), "give --look, --elevation and --doppler one value each")
	}
	d.Pulses, d.Targets = cmp.Or(d.Pulses, cubeFlags.Taps, 1), [][]float64{}
	scene, err := d.scene(e.scene, *r)
	if err != nil {
		return nil, err
	}
	if d.Ranges == 0 { // room for any training cells
		scene.Ranges = max(scene.Ranges, 2*cubeFlags.Train, 5*scene.Sensors*cubeFlags.Taps)
	}
	if err := scene.Layout.CheckTaps("the scene", cubeFlags.Taps); err != nil {
		return nil, err
	}
	var scenes []detection.Scene
	if scene.Texture == 0 {
		scenes, scene.Texture = append(scenes, detection.Scene{Name: "Gaussian background", Echoes: scene.Echoes}), 0.5
	}
	scenes = append(scenes, detection.Scene{Name: fmt.Sprintf("K clutter of shape %g", scene.Texture), Echoes: scene.Echoes})
	config := d.config(array.Direction{Azimuth: scene.Layout.Geometry.Compass.Azimuth(e.scene.Look[0]), Elevation: cmp.Or(r.Array.Elevation...)}, cubeFlags)
	progress := console.StartProgress("cells", config.Cells*len(scenes))
	defer progress.Done()
	config.Seed, config.Progress = e.scene.Seed, progress.Add
	found := &results.Results{Settings: slices.DeleteFunc(e.settings(r.Scatter, scene.Layout.Geometry), func(s results.Setting) bool { return s.Name == "scatter" })}
	found.Detections, err = detection.Run(scenes, config)
	return found, withTrainingHint(err)
}

func (d *detectorStudy) config(look array.Direction, f options.CubeFlags) detection.Config {
	c := detection.Config{
		Detectors: detect.Kinds, Options: detect.Options{Pfa: d.pfa, Train: f.Train, Guard: f.Guard, Taps: f.Taps},
		Look: look, Doppler: 0.25, SNRs: slices.Compact(slices.Sorted(slices.Values(d.snrs))), Cells: cmp.Or(d.cells, detection.DefaultCells),
	}
	if d.detectors != nil && !slices.Contains(d.detectors, "all") {
		c.Detectors = nil
		for _, name := range d.detectors {
			c.Detectors = append(c.Detectors, detect.Kind(name))
		}
	}
	if f.Doppler != nil {
		c.Doppler = f.Doppler[0]
	}
	if d.snrs == nil {
		c.SNRs = floats.Span(make([]float64, 41), 0, 40)
	}
	return c
}
