package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"bfkit/internal/command"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
)

func simulateCommand() *subcommand {
	var (
		r         = new(options.Flags)
		scene     = options.PaperScene()
		out       = &target{formats: seriesFormats}
		truth     = target{formats: []string{"npz", "parquet"}}
		precision string
		echoes    echoFlags
	)
	series := group{title: "Time series", options: []option{
		{name: "rate", value: "HZ", usage: "draw a wideband time series at this rate: real, or complex about --frequency", set: into(&scene.Rate, positive)},
		{name: "band", value: "LOW:HIGH", usage: "the band of its sources, in hertz from any carrier (default: all of it)", set: into(&scene.Band, band)},
	}}
	return &subcommand{
		name:    "simulate",
		summary: "draw a capture whose truth is known",
		description: "Draws Gaussian sources in impulsive noise. The default is the scene of Yang, Chai and Ma. Powers are in dB over " +
			"the noise at one sensor, with the array's gain included. With any flag of a radar or sonar scene, it draws a cube of echoes.",
		examples: []string{
			"bfkit simulate -o capture.npy --truth truth.npz",
			"bfkit simulate --sensors 32 --snr 20 --interferers -40,25 --burst-rate 0.05 -o bursts.parquet",
			"bfkit simulate --pulses 16 --clutter 40 --ridge 1 --targets 100:4:0:30 -o cube.npz --truth targets.csv",
		},
		groups: []group{
			out.group(
				option{name: "truth", value: "FILE", usage: "also write the true scene, as .npz or .parquet; of a radar scene, its targets as .csv, .parquet or .json", set: into(&truth.path, verbatim), repeat: refused},
				choice("precision", "the precision of the samples", &precision, "double", "single")),
			sceneFlags(&scene), series, echoes.group(), echoes.waveform(r), arrayFlags(&r.Array), resourceFlags(r).only("threads"),
			echoes.watch(sceneFlags(&scene).without("sensors", "inr", "seed"), series.only("band"), group{options: []option{{name: "precision", value: "NAME"}}}),
		},
		run: func(files []string) error {
			if len(files) > 0 {
				return fault.WithHint(fault.Usagef("simulate reads no file"), "to write one, give -o %s", files[0])
			}
			if echoes.given != "" {
				return echoes.simulate(scene, *r, out.path, truth.path)
			}
			warnOfIdleScene(scene, r.Array)
			targets := []target{*out}
			if truth.path != "" {
				targets = append(targets, truth)
			}
			return writeAll(targets, r.Files(), func(outputs []command.Output) error {
				simulation, err := command.NewSimulation(scene, r.Array)
				if err != nil {
					return err
				}
				for _, o := range outputs[1:] {
					if err := simulation.WriteTruth(o); err != nil {
						return err
					}
				}
				return simulation.WriteCapture(outputs[0], precision == "single")
			})
		},
	}
}

// sceneFlags change s, whose present values are their defaults.
func sceneFlags(s *meta.Scene) group {
	level := between(-300, 300)
	list := func(values []float64) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",")
	}
	beta := orWords(map[string]float64{"inf": 0, "gaussian": 0}, satisfying(func(v float64) bool { return v > 2 }, "above 2, or inf"))
	return group{title: "Scene", options: []option{
		{name: "sensors", value: "N", usage: "the number of sensors (default 100, or those of --array)", set: into(&s.Sensors, whole(1, maxSensors))},
		{name: "snapshots", value: "n", usage: "the number of snapshots (default 200, or 2N if that is more; 4 s of a time series)", set: into(&s.Snapshots, count)},
		{name: "look", value: "DEG", usage: "the azimuth of the wanted signal (default 0)", set: into(&s.Look, azimuths), repeat: joined},
		{name: "snr", value: "DB", usage: fmt.Sprintf("its power (default %g)", s.SNR), set: into(&s.SNR, level)},
		{name: "interferers", value: "DEG,…", usage: fmt.Sprintf("their azimuths, or none (default %s)", list(s.Interferers)), set: into(&s.Interferers, orWords(map[string][]float64{"none": nil}, azimuths)), repeat: joined},
		{name: "inr", value: "DB,…", usage: fmt.Sprintf("the power of all interferers, or of each (default %s)", list(s.INR)), set: into(&s.INR, numbers(level)), repeat: joined},
		{name: "beta", value: "B", usage: fmt.Sprintf("the noise's degrees of freedom: smaller is more impulsive, inf is Gaussian (default %g)", s.Beta), set: into(&s.Beta, beta)},
		{name: "no-signal", usage: "leave the wanted signal out of the snapshots; it still scores the beam", set: into(&s.NoSignal, switchOn)},
		{name: "pointing-error", value: "DEG", usage: "move the signal this far from --look", set: into(&s.PointingError, between(-180, 180))},
		{name: "gain-error", value: "SD", usage: "the standard deviation of each sensor's complex gain, such as 0.05", set: into(&s.GainError, between(0, 10))},
		{name: "phase-error", value: "DEG", usage: "the standard deviation of each sensor's phase", set: into(&s.PhaseError, between(0, 360))},
		{name: "position-error", value: "SD", usage: "the standard deviation of each sensor's coordinates, in sensor spacings", set: into(&s.PositionError, between(0, 100))},
		{name: "bow", value: "SAG", usage: "bend the array as a towed one bends: its middle sags this many spacings along +x", set: into(&s.Bow, between(-1000, 1000))},
		{name: "noisy-sensor", value: "DB", usage: "raise the noise of the middle sensor by this much", set: into(&s.NoisySensor, level)},
		{name: "ambient", value: "DB", usage: "add spherically isotropic noise of this power at each sensor", set: into(&s.Ambient, pointer(level))},
		{name: "offset", value: "DB", usage: "add a different constant to each sensor, of this mean power", set: into(&s.Offset, pointer(level))},
		{name: "duty", value: "P", usage: "pulse the interferers: each is on in this fraction of the snapshots, at the same mean power", set: into(&s.Duty, between(1e-6, 1))},
		{name: "time-correlation", value: "R", usage: "oversample: the correlation of each snapshot with the next", set: into(&s.TimeCorrelation, between(-0.9999, 0.9999))},
		{name: "burst-rate", value: "P", usage: "the fraction of snapshots hit by white bursts, such as 0.05", set: into(&s.BurstRate, between(0, 1))},
		{name: "burst-power", value: "DB", usage: fmt.Sprintf("their power at each sensor (default %g)", s.BurstPower), set: into(&s.BurstPower, level)},
		{name: "noise-correlation", value: "R", usage: "colour the noise: the correlation of neighbouring sensors", set: into(&s.NoiseCorrelation, between(-0.9999, 0.9999))},
		{name: "reflections", value: "DEG,…", usage: "azimuths of coherent copies of the wanted signal", set: into(&s.Reflections, azimuths), repeat: joined},
		{name: "reflection-power", value: "DB", usage: fmt.Sprintf("their power relative to it (default %g)", s.ReflectionPower), set: into(&s.ReflectionPower, level)},
		{name: "drift", value: "DEG", usage: "move the first interferer this far during the capture", set: into(&s.Drift, between(-360, 360))},
		{name: "seed", value: "SEED", usage: fmt.Sprintf("the seed of the random numbers (default %d)", s.Seed), set: into(&s.Seed, seed)},
	}}
}

func seed(text string) (uint64, error) {
	if v, err := strconv.ParseUint(text, 10, 64); err == nil {
		return v, nil
	}
	if v, err := whole(0, 1<<53)(text); err == nil {
		return uint64(v), nil
	}
	return 0, errors.New("it must be a whole number, 0 or more")
}
