package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"bfkit/beam"
	"bfkit/internal/evaluation"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/evaluation/study"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/scatter"
)

// A sweep has mostSwept values at most, and a run mostTrials over all its scenes.
const mostSwept, mostTrials = 1000, 1_000_000

// captures scores the methods on each file.
func (e *evaluateFlags) captures(files []string) (*results.Results, error) {
	r := &e.request
	if err := cmp.Or(e.refuse("a capture", e.simulationFlags()...), r.CheckWeights()); err != nil {
		return nil, err
	}
	config := evaluation.Config{Methods: e.chosen(methodNames(r.Truth != "")), Own: e.own, TestSNR: e.testSNR, TestOffset: e.testOffset, Seed: e.scene.Seed}
	if r.Truth == "" && e.own == nil && !slices.ContainsFunc(config.Methods, func(name string) bool { m, _ := beam.Lookup(name); return !m.NeedsTruth }) {
		return nil, fault.WithHint(fault.Usagef("--methods %s cannot run without the truth", strings.Join(config.Methods, ",")),
			"give --truth FILE, or name a method that needs none")
	}
	if r.Truth != "" && len(files) > 1 {
		console.Warn(fmt.Sprintf("%s is taken as the truth of all %d captures; if their scenes differ, evaluate each by itself and use --merge", r.Truth, len(files)))
	}
	found := new(results.Results)
	for _, path := range files {
		capture, o, err := evaluation.File(path, *r, config)
		if err != nil {
			return nil, err
		}
		capture.Orient(o.Geometry.Compass, o.Sides())
		found.Captures = append(found.Captures, capture)
		found.Settings = append(found.Settings, e.settings(o.Scatter, o.Geometry)...)
	}
	found.Settings = results.Distinct(found.Settings)
	return found, nil
}

// campaign merges saved results.
func (e *evaluateFlags) campaign(files []string) (*results.Results, error) {
	r := &e.request
	others := slices.Concat(spikesInputFlags(r), []group{
		e.reportFlags().only("methods", "method"), weightsFlags(r), e.captureFlags(), e.studyFlags(), sceneFlags(&e.scene), covarianceFlags(r),
	})
	if err := e.refuse("--merge, which computes nothing", others...); err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, fault.WithHint(fault.Usagef("--merge has no results to merge"), "name the saved .json or .parquet files, or give --list FILE")
	}
	return results.Merge(files)
}

// studies runs the built-in study, or the user's scene.
func (e *evaluateFlags) studies([]string) (*results.Results, error) {
	r := &e.request
	if err := e.refuse("a simulated study", e.captureFlags(), weightsFlags(r).only("steering", "truth"),
		captureFlags(r).without("sensors"), cubeFlags(r), trainingFlags(r), covarianceFlags(r).only("covariance"), preparationFlags(&r.Preparation).only("noise-from")); err != nil {
		return nil, err
	}
	g, err := r.Array.Geometry(meta.Geometry{})
	if err != nil {
		return nil, err
	}
	plans, err := e.plans(g)
	if err != nil {
		return nil, err
	}
	config, err := e.studyConfig(g)
	if err != nil {
		return nil, err
	}
	work := study.Work(plans, config)
	if work > mostTrials {
		return nil, fault.WithHint(fault.Usagef("the study has %d trials in all, over the limit of %d", work, mostTrials), "give fewer --trials, or sweep fewer values")
	}
	progress := console.StartProgress("trials", work)
	defer progress.Done()
	config.Progress = progress.Add
	found := &results.Results{Settings: append(e.settings(r.Scatter, g), results.Setting{Name: "trials", Value: strconv.Itoa(e.trials)})}
	found.Studies, err = study.Run(plans, config)
	return found, err
}

func (e *evaluateFlags) studyConfig(g meta.Geometry) (study.Config, error) {
	r := &e.request
	all := methodNames(true)
	all = slices.Insert(all, slices.Index(all, beam.Default), results.Printed)
	beams, err := r.Weights.Beams(g)
	return study.Config{
		Trials: e.trials, Seed: e.scene.Seed, Methods: e.chosen(all), Chosen: e.methods != nil,
		Options: beams, Settings: r.Estimation(meta.Meta{}).Settings(),
	}, err
}

func (e *evaluateFlags) plans(g meta.Geometry) ([]study.Plan, error) {
	if e.paper || e.tables || e.parts != nil {
		parts := e.parts
		if parts == nil && e.paper {
			parts = study.Paper
		}
		if e.parts == nil && e.tables {
			parts = slices.Concat(parts, study.Tables)
		}
		return study.Parts(parts), e.refuse("the built-in study, whose scenes are fixed",
			sceneFlags(&e.scene).without("seed"), e.studyFlags().only("sweep"), arrayFlags(&e.request.Array))
	}
	scene, err := options.NarrowbandScene(e.scene, g)
	if err != nil {
		return nil, err
	}
	if e.sweeps == nil {
		return []study.Plan{{Name: "scene", Description: study.Describe(scene, g.Compass), Cases: []study.Case{{Name: "the scene", Scene: scene}}}}, nil
	}
	var plans []study.Plan
	for _, text := range e.sweeps {
		plan, err := e.sweep(text, g)
		if err == nil && slices.ContainsFunc(plans, func(p study.Plan) bool { return p.Name == plan.Name }) {
			err = errors.New("that flag is swept twice")
		}
		if err != nil {
			return nil, fault.WithHint(fault.Usagef("--sweep %s: %w", text, err), "give a scene flag and its values, such as --sweep snr=-10:5:30")
		}
		plans = append(plans, plan)
	}
	return plans, nil
}

// sweep returns the plan for FLAG=LIST: the user's scene with that flag set to each value.
func (e *evaluateFlags) sweep(text string, g meta.Geometry) (study.Plan, error) {
	name, list, _ := strings.Cut(text, "=")
	varied := e.scene
	flags := sceneFlags(&varied).without("seed", "no-signal").only(name).options
	if len(flags) == 0 {
		return study.Plan{}, fmt.Errorf("%q is not a scene flag that takes a number", name)
	}
	values, err := numbers(orWords(map[string]float64{"inf": math.Inf(1)}, number))(list)
	if err != nil {
		return study.Plan{}, err
	}
	if len(values) > mostSwept {
		return study.Plan{}, fmt.Errorf("it has %d values, over the limit of %d", len(values), mostSwept)
	}
	slices.Sort(values)
	plan := study.Plan{Name: "sweep-" + name, Parameter: name + map[string]string{"DB": " (dB)", "DEG": " (°)"}[strings.TrimSuffix(flags[0].value, ",…")]}
	for _, v := range slices.Compact(values) {
		word := strconv.FormatFloat(v, 'g', -1, 64)
		if math.IsInf(v, 1) {
			word = "inf"
		}
		if err := flags[0].set(word); err != nil {
			return plan, fmt.Errorf("at %s: %w", word, err)
		}
		scene, err := options.NarrowbandScene(varied, g)
		if err != nil {
			return plan, err
		}
		plan.Cases = append(plan.Cases, study.Case{Name: name + " " + word, Value: results.Of(v), Scene: scene})
	}
	plan.Description = "At " + plan.Cases[0].Name + ". " + study.Describe(plan.Cases[0].Scene, g.Compass)
	return plan, nil
}

// settings returns what a reader needs to redo the run. Where the output goes,
// and on how many cores, does not change the numbers and is left out.
func (e *evaluateFlags) settings(s meta.ScatterSettings, g meta.Geometry) []results.Setting {
	var flags []string
	for _, flag := range e.typed {
		if !slices.Contains([]string{"output", "figures", "list", "threads", "memory"}, flag.name) {
			flags = append(flags, strings.TrimSpace("--"+flag.name+" "+flag.value))
		}
	}
	estimator := cmp.Or(s.Estimator, "maronna")
	if estimator == "maronna" {
		estimator += fmt.Sprintf(", α = %g", cmp.Or(s.Alpha, scatter.DefaultAlpha))
	}
	geometry := fmt.Sprintf("a line, %g wavelengths between sensors", cmp.Or(g.Spacing, options.DefaultSpacing))
	if g.Positions != nil {
		geometry = fmt.Sprintf("%d positions given", len(g.Positions))
	} else if g.Spacing == 0 && e.request.Weights.Steering != "" {
		geometry = "not known"
	}
	return []results.Setting{
		{Name: "flags", Value: strings.Join(flags, " ")}, {Name: "scatter", Value: estimator},
		{Name: "array", Value: geometry}, {Name: "seed", Value: strconv.FormatUint(e.scene.Seed, 10)},
	}
}
