package main

import (
	"fmt"
	"strings"

	"bfkit/internal/command"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
)

// warnAloud is the options.Warn of a command with no input to keep its warnings.
var warnAloud options.Warn = func(_, format string, args ...any) { console.Warn(fmt.Sprintf(format, args...)) }

// warnOfIdleScene says which flags cannot change a simulated scene.
func warnOfIdleScene(s meta.Scene, a options.ArrayFlags) {
	options.WarnOfIdleScene(s, warnAloud)
	warnAloud.Idle(a.Speed != 0 && a.File == "" && a.Focus == 0, "--speed", options.NoLengths)
}

// warnOfIdle says which flags cannot change the scores of captures, or of a study.
func (e *evaluateFlags) warnOfIdle(study bool) {
	f := e.request
	if study {
		f.WarnOfIdleWeighting(warnAloud)
		warnAloud.Idle(f.Array.Frequency != 0 && f.Array.File == "" && f.Array.Focus == 0 && f.Array.Calibration == "", "--frequency", options.NoLengths)
		if e.sweeps == nil { // a sweep may bring what the scene lacks
			warnOfIdleScene(e.scene, f.Array)
		}
	} else {
		const why = "with --truth, whose scores are exact"
		warnAloud.Idle(f.Truth != "" && e.testSNR != nil, "--test-snr", why)
		warnAloud.Idle(f.Truth != "" && e.testOffset != 0, "--test-offset", why)
		warnAloud.Idle(f.Truth != "" && e.given(sceneFlags(&e.scene).only("seed")) != "", "--seed", why)
		// The diagnosis uses the sector, and all that shapes the spikes, whatever the methods.
		f = options.Flags{Weights: f.Weights}
		f.Weights.Sector = 0
	}
	if methods := e.chosen(nil); methods != nil {
		f.WarnOfIdleTuning(methods, "on --methods "+strings.Join(methods, ","), warnAloud)
	}
}

// warnOfIdleInfo says which flags cannot change the description d.
func warnOfIdleInfo(d *command.Description, r *options.Flags) {
	c := r.Capture
	if d.Members != nil && d.Layout == "" {
		warnAloud.Idle(r.CaptureFlag != "", r.CaptureFlag, "on a "+string(d.Kind)+" file")
	} else {
		const why = "on info, which does not look at the samples"
		warnAloud.Idle(c.DropBad, "--drop-bad", why)
		warnAloud.Idle(c.RemoveMean, "--remove-mean", why)
		warnAloud.Idle(c.QFirst && !d.Real, "--q-first", why)
		warnAloud.Idle(c.Band != nil && c.FFT == 0, "--band", "without --fft")
	}
	warnAloud.Idle(d.Array == nil && r.Array.Speed != 0, "--speed", "without --array")
	warnAloud.Idle(d.Array == nil && r.Array.Frequency != 0, "--frequency", "without --array")
}
