package main

import (
	"errors"
	"strings"

	"bfkit/internal/command"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
)

// echoFlags are those of a simulated radar or sonar scene. Any of them asks for one.
type echoFlags struct {
	options.EchoFlags
	given   string // one of them that was
	foreign string // a flag that was given, and is for other scenes
}

func (e *echoFlags) group() group {
	return group{title: "Radar or sonar scene (with --sensors, default 8, --inr and --seed)", given: &e.given, options: []option{
		{name: "frames", value: "F", usage: "the number of frames (default 1)", set: into(&e.Frames, count)},
		{name: "pulses", value: "P", usage: "the pulses in a frame (default 32)", set: into(&e.Pulses, whole(1, 1<<20))},
		{name: "ranges", value: "R", usage: "the range bins, or samples, of an echo (default 256)", set: into(&e.Ranges, whole(1, 1<<26))},
		{name: "targets", value: "R:D:DEG:DB,…", repeat: joined, set: into(&e.Targets, orWords(map[string][][]float64{"none": {}}, listOf(echoTarget))),
			usage: "each one's range bin, Doppler bin, azimuth, and SNR with every gain included; or none (default: three)"},
		{name: "jammers", value: "DEG,…", usage: "the azimuths of noise jammers, whose power is --inr", set: into(&e.Jammers, azimuths), repeat: joined},
		{name: "clutter", value: "DB", usage: "add echoes from every azimuth, of this power at each sensor", set: into(&e.Clutter, pointer(between(-100, 150)))},
		{name: "ridge", value: "SLOPE", usage: "give the clutter a Doppler of SLOPE·sin(azimuth)/2, as a moving radar does (default 0)", set: into(&e.Ridge, between(-100, 100))},
		{name: "texture", value: "SHAPE", usage: "make the clutter K-distributed, or without --clutter the noise and jammers; 0.5 is spiky", set: into(&e.Texture, between(0.01, 1e6))},
	}}
}

// watch returns the groups' options again, unlisted, to learn whether one of them is given.
func (e *echoFlags) watch(groups ...group) group {
	watched := group{given: &e.foreign}
	for _, g := range groups {
		for _, o := range g.options {
			o.set = func(string) error { return nil }
			watched.options = append(watched.options, o)
		}
	}
	return watched
}

// waveform returns the flags that make the scene one of samples.
func (e *echoFlags) waveform(r *options.Flags) group {
	return group{title: "Its waveform (default: none, and range cells are drawn)", given: &e.given, options: reworded(cubeFlags(r).only("radar", "chirp", "prf"), map[string]string{
		"radar": "draw a DCA1000 capture under this TI mmWave .cfg, as a .bin file",
		"chirp": "draw the echoes of this sweep at --rate, as .npy: real, or complex about --frequency",
	})}
}

func (e *echoFlags) scene(s meta.Scene, r options.Flags) (options.EchoScene, error) {
	if e.foreign != "" {
		return options.EchoScene{}, fault.WithHint(fault.Usagef("%s does not apply to a radar or sonar scene", e.foreign), "describe it with --targets, --jammers and --clutter")
	}
	return e.Scene(s, r)
}

// simulate draws the scene to the file at path, and its targets to truth unless that is "".
func (e *echoFlags) simulate(s meta.Scene, r options.Flags, path, truth string) error {
	scene, err := e.scene(s, r)
	if err != nil {
		return err
	}
	targets := []target{{path: path, formats: stageFormats}}
	if scene.Profile != nil {
		targets[0].formats = []string{"bin"}
	} else if scene.Pulse != nil {
		targets[0].formats = []string{"npy"}
	}
	if truth != "" {
		targets = append(targets, target{path: truth, formats: []string{"csv", "parquet", "json"}})
	}
	return writeAll(targets, r.Files(), func(outputs []command.Output) error {
		for _, o := range outputs[1:] {
			if err := command.WriteEchoTruth(scene, o); err != nil {
				return err
			}
		}
		return command.SimulateEchoes(scene, s.Seed, outputs[0])
	})
}

func echoTarget(text string) ([]float64, error) {
	values, err := listOf(between(-1e9, 1e9))(strings.ReplaceAll(text, ":", ","))
	if err != nil || len(values) != 4 || values[3] > 300 {
		return nil, errors.New("a target is RANGE:DOPPLER:AZIMUTH:SNR, in bins, bins, degrees and dB, such as 100:-4.5:20:30")
	}
	return values, nil
}
