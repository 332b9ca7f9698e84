package main

import (
	"encoding/binary"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"bfkit/beam"
	"bfkit/io/npy"
)

// The captures of the situations.
const (
	narrowband = "x.npy"
	wideband   = "x.wav --array line.txt --speed water --fft 8"
	rangeCells = "cube.npz"
	echoes     = "echoes.npy --axes pulse,sensor,sample"
)

// situations are the ways in which a flag can meet a command.
func situations() (all []situation) {
	add := func(input string, groups []string, lines ...string) {
		for _, line := range lines {
			all = append(all, situation{line, input, groups})
		}
	}
	add(narrowband, nil,
		"scatter IN * -o a.npz; weights a.npz --look 10 -o out.npz",
		"spikes IN * -o a.npz; weights a.npz --look 10 -o out.npz",
		"scatter IN -o a.npz; spikes a.npz * -o b.npz; weights b.npz --look 10 -o out.npz",
		"weights IN --look 10 * -o out.npz",
		"weights IN --steering toward10.txt * -o out.npz",
		"weights spikes.npz --look 10 * -o out.npz",
		"weights covariance.npy --covariance --snapshots 96 --look 10 * -o out.npz",
		"apply IN --weights weights.npz * -o out.npz",
		"apply IN --weights spikes.npz --look 10 * -o out.npz",
		"beamform IN --look 10 * -o out.npz",
		"scan IN * -o out.npz",
		"scan spikes.npz --method spiked * -o out.npz",
		"calibrate IN --look 40 * -o out.csv",
		"convert IN * -o out.npz",
		"info IN *",
		"info spikes.npz *",
		"evaluate IN --look 10 --methods spiked * -o out.csv",
		"evaluate IN --look 10 --methods spiked --truth truth.npz * -o out.csv",
		"evaluate --sensors 8 --snapshots 48 --snr 28 --pointing-error 5 --interferers 25,-40 --burst-rate 0.1 --burst-power 30 --trials 1 --methods spiked * -o out.csv",
		"simulate --sensors 6 --snapshots 24 * -o out.npz",
	)
	add(wideband, nil, "beamform IN --look 10 * -o out.npz")
	add(wideband, []string{"Spectrogram, for -o FILE.png or .svg"}, "beamform IN --look 10 --method das * -o out.svg")
	add(wideband, []string{"Output"}, "scan IN * -o out.svg")
	add(echoes, nil, "range IN * -o a.npz; detect a.npz --pfa 0.1 -o out.csv", "detect IN --pfa 0.1 * -o out.csv")
	add(rangeCells, []string{"Capture", "Radar or sonar cube", "Cells of a cube"}, "weights IN --look 10 --method dmr * -o out.npz")
	add(rangeCells, []string{"Scan"}, "scan IN * -o out.npz")
	add(rangeCells, []string{"Source"}, "calibrate IN --range-bins 9:12 * -o out.csv")
	add("", []string{"Radar or sonar scene (with --sensors, default 8, --inr and --seed)"}, "simulate --sensors 2 --pulses 4 --ranges 128 * -o out.npz")
	tuning := []string{"Weights", "Spikes", "Scatter", "Before the spikes are sought (carried down the pipe once given)"}
	for _, m := range beam.Methods() {
		truth := map[bool]string{true: " --truth truth.npz"}[m.NeedsTruth]
		add(narrowband, tuning, "beamform IN --look 10 --method "+m.Name+truth+" * -o out.npz")
	}
	for _, name := range beam.Spectra() {
		add(narrowband, tuning, "scan IN --grid -60:10:60 --method "+name+" * -o out.npz")
	}
	return all
}

// examples has an entry for each flag: under its name or, if a command has its own sense of it, under "COMMAND NAME".
var examples = map[string]example{
	// Captures.
	"sensor-axis":  {value: "0"},
	"var":          {value: "capture", input: "x.npz --var absent"},
	"columns":      {value: "ch1_*,ch0_*,ch2_*", input: "x.parquet"},
	"select":       {value: "1:,1:"},
	"rows":         {value: "0:50"},
	"channels":     {value: "1,0,2:"},
	"dtype":        {value: "ci16_le", with: "--sensors 6", input: "x.raw --dtype ci8 --sensors 6"},
	"sensors":      {value: "3"},
	"q-first":      {},
	"drop-bad":     {input: "nan.npy"},
	"remove-mean":  {},
	"block":        {value: "48"},
	"fft":          {value: "4"},
	"band":         {value: "400:1400", with: "--fft 4 --rate 4000"},
	"rate":         {value: "3000", with: "--block 48"},
	"join":         {value: "time noise.npy"},
	"ignore-times": {input: "jump.csv"},
	"resample":     {value: "2000", with: "--rate 4000"},
	"time":         {value: "0:0.01", with: "--rate 4000"},
	"covariance":   {with: "--snapshots 96", input: "covariance.npy"},
	"snapshots":    {value: "30"},

	// Cubes.
	"axes":          {value: "sensor,pulse,sample", input: "echoes.npy"},
	"shape":         {value: "8,4,-1", with: "--dtype ci16_le --axes pulse,sensor,sample", input: "x.raw"},
	"iq":            {value: "qi", with: "--dtype ci16_le --axes pulse,sensor,sample --shape 8,4,-1", input: "x.raw"},
	"radar":         {value: "profile.cfg", input: "x.raw"},
	"slope":         {value: "1e12", with: "--rate 1e6"},
	"chirp":         {value: "-1e5:1e5:4e-6", with: "--rate 1e6"},
	"pulse":         {value: "gains.txt"},
	"window":        {value: "none"},
	"prf":           {value: "1000", with: "--frequency 1e9"},
	"simultaneous":  {with: "--radar profile.cfg", input: "x.raw"},
	"remove-static": {},
	"train":         {value: "8"},
	"guard":         {value: "4", with: "--train 8"},
	"taps":          {value: "2", with: "--doppler 0.1"},
	"doppler":       {value: "0.2", with: "--taps 2"},
	"velocity":      {value: "5", with: "--taps 2 --prf 1000 --frequency 1e9"},
	"detector":      {value: "ca"},
	"pfa":           {value: "0.01"},
	"no-group":      {},
	"map":           {value: "range-doppler"},
	"range-bins":    {value: "8:13"},

	// The array.
	"spacing":     {value: "0.4"},
	"array":       {value: "line.txt", with: "--frequency 1500 --speed water"},
	"frequency":   {value: "1400", with: "--array line.txt --speed water"},
	"speed":       {value: "1400", with: "--array line.txt --frequency 1500"},
	"elevation":   {value: "30"},
	"focus":       {value: "5", with: "--frequency 1500 --speed water"},
	"calibration": {value: "gains.txt"},
	"compass":     {},
	"heading":     {value: "30"},
	"conjugate":   {},

	// Estimates.
	"estimator":        {value: "tyler"},
	"alpha":            {value: "0.6"},
	"quantile":         {value: "0.5", with: "--estimator huber"},
	"tol":              {value: "0.1"},
	"max-iter":         {value: "1", refused: true},
	"noise-from":       {value: "noise.npy"},
	"forward-backward": {},
	"smooth":           {value: "4"},
	"sources":          {value: "1"},
	"noise":            {value: "1e6"},

	// Beams.
	"look":            {value: "20"},
	"steering":        {value: "gains.txt", refused: true}, // beside --look; a situation gives it alone
	"method":          {value: "mvdr"},
	"signal":          {value: "absent"},
	"noise-reference": {value: "mean"},
	"loading":         {value: "3"},
	"sector":          {value: "0.01"},
	"widen":           {value: "0.5"},
	"uncertainty":     {value: "0.1"},
	"equalise":        {with: "--calibration gains.txt"},
	"null":            {value: "-20"},
	"min-wng":         {value: "9"},
	"truth":           {value: "truth.npz"},
	"weights":         {value: "weights.npz"},

	// Displays.
	"scan method": {value: "capon"},
	"grid":        {value: "-30:5:30"},
	"peaks":       {value: "1"},
	"normalise":   {},
	"db-range":    {value: "10"},
	"gram-fft":    {value: "32"},
	"json":        {},

	// Reports.
	"methods":     {value: "das"},
	"test-snr":    {value: "30"},
	"test-offset": {value: "10"},
	"sweep":       {value: "snr=0,10"},
	"trials":      {value: "2"},
	"merge":       {refused: true}, // of captures; testdata/script/evaluate_merge.txtar has its own
	"list":        {value: "list.txt"},

	// Scenes.
	"precision":         {value: "single"},
	"snr":               {value: "20"},
	"interferers":       {value: "40"},
	"inr":               {value: "10"},
	"beta":              {value: "9"},
	"no-signal":         {},
	"pointing-error":    {value: "3"},
	"gain-error":        {value: "0.1"},
	"phase-error":       {value: "10"},
	"position-error":    {value: "0.1"},
	"bow":               {value: "1"},
	"noisy-sensor":      {value: "10"},
	"ambient":           {value: "10"},
	"offset":            {value: "10"},
	"duty":              {value: "0.5"},
	"time-correlation":  {value: "0.5"},
	"burst-rate":        {value: "0.3"},
	"burst-power":       {value: "10", with: "--burst-rate 0.3"},
	"noise-correlation": {value: "0.5"},
	"reflections":       {value: "30"},
	"reflection-power":  {value: "-9", with: "--reflections 30"},
	"drift":             {value: "10"},
	"seed":              {value: "2"},
	"simulate rate":     {value: "3000"},
	"simulate band":     {value: "0:500", with: "--rate 3000"},
	"frames":            {value: "2"},
	"pulses":            {value: "2"},
	"ranges":            {value: "64"},
	"targets":           {value: "10:0:0:30"},
	"jammers":           {value: "30"},
	"clutter":           {value: "10"},
	"ridge":             {value: "1", with: "--clutter 10"},
	"texture":           {value: "1"},
}

// changesNoResult gives the reason for each flag that is not tried.
var changesNoResult = map[string]string{
	"output": "it names a file", "table": "it names a file", "figures": "it names a folder",
	"threads": "it must not change the result", "memory": "it must not change the result",
	"paper": "it runs a long study", "tables": "it runs a long study", "parts": "it runs a long study",
	"detectors": "it runs a long study", "cells": "it runs a long study", "target-snr": "it runs a long study",
}

// mayNotShow reports whether a flag acts in a situation, but on something other than its result.
func mayNotShow(s situation, name string) bool {
	command := s.step()[0]
	switch name {
	case "rate": // the output records it
		return true
	case "frequency", "speed": // as the output of these does
		return command == "simulate" || command == "range"
	case "truth":
		return command == "simulate"
	case "prf": // for the velocities of a later stage
		return command == "weights"
	case "array", "spacing": // the vectors are checked against it
		return slices.Contains(s.step(), "--steering")
	case "channels", "iq", "dtype", "band": // info checks them, and of a stage file names one flag for all
		return command == "info"
	case "sector": // it also tells the diagnosis which source is wanted
		return command == "evaluate" && s.input == narrowband
	case "sources": // through the noise power, it only bounds the loadings that are tried
		return slices.Contains(s.step(), "loaded")
	case "min-wng": // delay-and-sum meets any floor that can be met
		return slices.Contains(s.step(), "das")
	}
	return false
}

// makeInputs writes the files that the situations and examples name.
func makeInputs(t *testing.T) {
	const scene = "simulate --sensors 6 --snapshots 96 --look 10 --snr 28 --pointing-error 5 --interferers 40,-50 --burst-rate 0.05 --burst-power 30"
	for name, text := range map[string]string{
		"line.txt": "0\n0.4\n0.8\n1.2\n1.6\n2\n", "gains.txt": "1\n1.1+0.1j\n0.9\n1-0.2j\n1\n1.2\n", "list.txt": "noise.npy\n",
		"toward10.txt": "1\n0.85+0.52j\n0.46+0.89j\n-0.07+1j\n-0.57+0.82j\n-0.92+0.4j\n",
		"jump.csv":     "time (s),a,b\n0,1+1j,2\n1,3,1j\n2,1,5\n3,2j,1\n9,4,2\n10,1,1\n",
		"profile.cfg":  "channelCfg 15 3 0\nadcCfg 2 1\nprofileCfg 0 77 40 6 60 0 0 30 1 32 5000 0 0 30\nchirpCfg 0 0 0 0 0 0 0 1\nchirpCfg 1 1 0 0 0 0 0 2\nframeCfg 0 1 6 0 100 1 0\n",
	} {
		write(t, name, []byte(text))
	}
	if _, told, err := runSteps(t, strings.Join([]string{
		scene + " -o x.npy --truth truth.npz", scene + " -o x.parquet", scene + " -o x.npz",
		"simulate --sensors 6 --snapshots 96 --no-signal --interferers none --noise-correlation 0.7 -o noise.npy",
		"simulate --array line.txt --speed water --rate 3000 --snapshots 200 --interferers 40 -o x.wav",
		"simulate --sensors 6 --pulses 8 --ranges 32 --targets 10:2:20:50 -o cube.npz",
		"spikes x.npy -o spikes.npz", "weights x.npy --look 10 -o weights.npz", "scatter x.npy -o covariance.npy",
		"simulate --sensors 48 --snapshots 32 -o flat.npy",
	}, ";")); err != nil {
		t.Fatal(told, err)
	}
	flat, err := os.ReadFile("flat.npy")
	if err != nil {
		t.Fatal(err)
	}
	samples := flat[len(flat)-16*8*6*32:]
	write(t, "echoes.npy", npy.Header{Descr: "<c16", Shape: []int{8, 6, 32}}.Bytes(), samples)
	write(t, "nan.npy", npy.Header{Descr: "<c16", Shape: []int{256, 6}}.Bytes(), binary.LittleEndian.AppendUint64(nil, math.Float64bits(math.NaN())), samples[8:])
	var raw []byte
	for part := range slices.Chunk(samples, 8) {
		raw = binary.LittleEndian.AppendUint16(raw, uint16(int16(100*math.Float64frombits(binary.LittleEndian.Uint64(part)))))
	}
	write(t, "x.raw", raw)
}

func write(t *testing.T, name string, parts ...[]byte) {
	if err := os.WriteFile(name, slices.Concat(parts...), 0o666); err != nil {
		t.Fatal(err)
	}
}
