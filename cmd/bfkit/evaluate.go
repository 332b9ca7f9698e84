package main

import (
	"fmt"
	"slices"
	"strings"

	"bfkit/beam"
	"bfkit/internal/evaluation/present"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/evaluation/study"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
)

// evaluateFlags holds the flags of evaluate.
type evaluateFlags struct {
	request options.Flags
	scene   meta.Scene
	outputs []string
	figures string
	methods []string

	own        []string
	testSNR    *float64
	testOffset float64

	paper, tables bool
	parts, sweeps []string
	trials        int

	detection detectorStudy

	merge bool
	list  string

	typed []typedFlag
}

// typedFlag is a flag as it was given.
type typedFlag struct{ name, value string }

func evaluateCommand() *subcommand {
	e := &evaluateFlags{scene: options.PaperScene(), trials: 200}
	r := &e.request
	groups := slices.Concat(
		[]group{e.reportFlags(), weightsFlags(r).without("method"), e.captureFlags(), e.studyFlags(), sceneFlags(&e.scene), e.detection.group(), e.campaignFlags()},
		spikesInputFlags(r), []group{covarianceFlags(r), resourceFlags(r)})
	e.record(groups)
	return &subcommand{
		name: "evaluate", operands: "[CAPTURE…]", manyFiles: true,
		summary: "compare the beamformers on captures or simulated scenes",
		description: "Says which beamformer to trust. With --truth the scores are exact. Without, they are estimated on snapshots held back " +
			"from training, for the capture's own source and for a test signal that exposes methods that cancel it. With no capture, the scene flags, --sweep, " +
			"--paper or --tables run a Monte-Carlo study. --merge sums up saved results. A table always goes to standard output.",
		examples: []string{
			"bfkit evaluate capture.npy --look 0 -o report.html -o report.json",
			"bfkit evaluate capture.npy --look 0 --truth truth.npz --methods das,spiked -o exact.json",
			"bfkit evaluate --merge report.json exact.json -o summary.html",
			"bfkit evaluate --sensors 16 --sweep snr=-10:5:30 -o sweep.csv",
			"bfkit evaluate --detectors all --cells 20000 -o detectors.html",
			"bfkit evaluate --paper -o paper.html --figures figures",
		},
		groups: groups,
		run:    e.run,
	}
}

func (e *evaluateFlags) reportFlags() group {
	known := append(methodNames(true), results.Printed)
	methods := into(&e.methods, several(orWords(map[string]string{"all": "all"}, oneOf(known))))
	return group{title: "Report", options: []option{
		{name: "output", short: "o", value: "FILE", usage: "also write FILE, ending in .html, .csv, .json or .parquet; may repeat", set: appending(&e.outputs), repeat: eachOne},
		{name: "figures", value: "DIR", usage: "write each plot there, as SVG and PNG", set: into(&e.figures, verbatim)},
		{name: "methods", value: "NAME,…", choices: known, repeat: joined,
			usage: "those to compare, from " + strings.Join(known, ", ") + " (default: all that apply)",
			set:   methods},
		{name: "method", value: "NAME,…", usage: "the same as --methods", choices: known, repeat: joined, set: methods},
	}}
}

func (e *evaluateFlags) captureFlags() group {
	return group{title: "Scoring a capture", options: []option{
		{name: "weights", value: "FILE", usage: "score these weights too: a weights file, or a bare (N) or (K,N) array; may repeat", set: appending(&e.own), repeat: eachOne},
		{name: "test-snr", value: "DB", usage: "the test signal's level over a well-adapted beam's output (default 10, or 0 if that holds a source)",
			set: into(&e.testSNR, pointer(between(-30, 60)))},
		{name: "test-offset", value: "DEG", usage: "how far off the look it is tried (default: a fifth of the beamwidth, 5 at most)",
			set: into(&e.testOffset, satisfying(func(v float64) bool { return 0 < v && v <= 90 }, "above 0 and at most 90"))},
	}}
}

func (e *evaluateFlags) studyFlags() group {
	parts := study.PartNames()
	return group{title: "Simulated studies", options: []option{
		{name: "paper", usage: "redo the paper's study, and sweep n/N, β, bursts and pointing error too", set: into(&e.paper, switchOn)},
		{name: "tables", usage: "print ρ against N, and every method's SINR in variations on the paper's scene", set: into(&e.tables, switchOn)},
		{name: "parts", value: "NAME,…", usage: "run only these parts of the two: " + strings.Join(parts, ", ") + "; figures are the paper's three",
			choices: parts, set: into(&e.parts, several(oneOf(parts))), repeat: joined},
		{name: "sweep", value: "FLAG=LIST", usage: "vary a scene flag, such as snr=-10:5:30 or beta=3,5,10; may repeat", set: appending(&e.sweeps), repeat: eachOne},
		{name: "trials", value: "K", usage: fmt.Sprintf("the trials of each scene (default %d)", e.trials), set: into(&e.trials, whole(1, 1_000_000))},
	}}
}

func (e *evaluateFlags) campaignFlags() group {
	return group{title: "Campaigns", options: []option{
		{name: "merge", usage: "sum up saved .json or .parquet results; a .failed file holds a capture's name, then its error", set: into(&e.merge, switchOn)},
		{name: "list", value: "FILE", usage: "read more file names from FILE, one a line", set: into(&e.list, verbatim)},
	}}
}

func appending(dst *[]string) func(string) error {
	return func(text string) error {
		*dst = append(*dst, text)
		return nil
	}
}

// several reads a list of names, and keeps the first of any that repeat.
func several(item parser[string]) parser[[]string] {
	return func(text string) (list []string, err error) {
		for word := range strings.SplitSeq(text, ",") {
			if word, err = item(strings.TrimSpace(word)); err != nil {
				return nil, err
			}
			if !slices.Contains(list, word) {
				list = append(list, word)
			}
		}
		return list, nil
	}
}

// record makes the options note what they are given, in e.typed.
func (e *evaluateFlags) record(groups []group) {
	for _, g := range groups {
		for i, o := range g.options {
			g.options[i].set = func(text string) error {
				flag := typedFlag{o.name, text}
				if o.value == "" {
					flag.value = ""
				}
				if !slices.Contains(e.typed, flag) {
					e.typed = append(e.typed, flag)
				}
				return o.set(text)
			}
		}
	}
}

// given returns a flag of the groups that was given, or "".
func (e *evaluateFlags) given(groups ...group) string {
	for _, flag := range e.typed {
		if slices.ContainsFunc(groups, func(g group) bool { return len(g.only(flag.name).options) > 0 }) {
			return "--" + flag.name
		}
	}
	return ""
}

// refuse returns a usage error if a flag of the groups was given: it would do nothing.
func (e *evaluateFlags) refuse(mode string, groups ...group) error {
	if flag := e.given(groups...); flag != "" {
		return fault.WithHint(fault.Usagef("%s does not apply to %s", flag, mode), "see `bfkit evaluate --help`")
	}
	return nil
}

// methodNames returns the names in the table of methods, with or without those that need the truth.
func methodNames(truth bool) (names []string) {
	for _, m := range beam.Methods() {
		if truth || !m.NeedsTruth {
			names = append(names, m.Name)
		}
	}
	return names
}

// chosen returns the methods to compare, given all that apply.
func (e *evaluateFlags) chosen(all []string) []string {
	if e.methods == nil || slices.Contains(e.methods, "all") {
		return all
	}
	return e.methods
}

// simulationFlags are those that mean nothing for a capture. A raw file has
// --sensors too, and a covariance --snapshots.
func (e *evaluateFlags) simulationFlags() []group {
	scene := sceneFlags(&e.scene).without("look", "seed")
	if e.request.Capture.DType != "" {
		scene = scene.without("sensors")
	}
	if e.request.Capture.Covariance {
		scene = scene.without("snapshots")
	}
	return []group{e.studyFlags(), scene}
}

func (e *evaluateFlags) run(files []string) error {
	files, err := e.listed(files)
	if err != nil {
		return err
	}
	if !e.merge {
		files = joinIfAsked(&e.request.Capture)(files)
	}
	work, layout := e.captures, present.Results
	switch {
	case e.detection.given != "":
		work, layout = e.detectorScores, present.Detectors
	case e.merge:
		work, layout = e.campaign, present.Campaign
	case len(files) == 0 && e.given(e.simulationFlags()...) != "":
		work = e.studies
		e.warnOfIdle(true)
	case len(files) == 0:
		path, err := inputPath("evaluate", nil)
		if err != nil {
			return fault.WithHint(err, "name a capture, or give --paper or the flags of a scene; see `bfkit evaluate --help`")
		}
		files = []string{path}
		fallthrough
	default:
		e.warnOfIdle(false)
	}
	return e.publish(slices.Concat(files, e.request.Files(), e.own, []string{e.list}), layout, func() (*results.Results, error) { return work(files) })
}
