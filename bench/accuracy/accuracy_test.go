package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/sim"
)

func TestAutoNearsTheOracleInThePapersScenes(t *testing.T) {
	for _, s := range paperScenes() {
		means, err := s.mean([]string{"oracle", "auto"}, settings{trials: 3, seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		if limit := 0.1; !(means[0]-means[1] <= limit) {
			t.Errorf("%s: the loss is %.2f dB, over %g", s.name, means[0]-means[1], limit)
		}
	}
}

func TestAutoNearsTheOracleInRandomScenes(t *testing.T) {
	for _, shape := range sim.Shapes {
		losses, err := randomLosses(shape, []string{"auto"}, 400, settings{seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		if median, tail := results.Median(losses[0]), results.Quantile(0.95, losses[0]); !(median <= 0.5 && tail <= 2) {
			t.Errorf("%s: the median loss is %.2f dB, and the 95th percentile %.2f dB", shape, median, tail)
		}
	}
}

func TestAutoKeepsUpInHardScenes(t *testing.T) {
	for _, s := range hardScenes() {
		if !strings.HasSuffix(s.name, "16 × 128, SNR 5") || s.Reflections != nil && s.NoiseCorrelation != 0 {
			continue
		}
		means, err := s.mean(append(slices.Clone(fixed), "reconstruct", "auto"), settings{trials: 10, seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		if k := best(means); !(means[len(fixed)+1] >= means[k]-1) {
			t.Errorf("%s: auto is %.1f dB behind the best, of %.1f", s.name, means[k]-means[len(fixed)+1], means)
		}
	}
}

func TestAutoKeepsUpOnRecordings(t *testing.T) {
	const folder = "../../../shared/recordings"
	if _, err := os.Stat(folder); err != nil {
		t.Skip("the recordings are not at hand")
	}
	all, err := loadRecordings(folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range all[:3] {
		cases, means := injections(r), make([]float64, len(fixed)+1)
		for i, c := range cases {
			sinrs, _, err := c.sinrs(append(slices.Clone(fixed), "auto"), i, 1)
			if err != nil {
				t.Fatal(err)
			}
			for k := range means {
				means[k] += sinrs[k] / float64(len(cases))
			}
		}
		if k := best(means); !(means[len(fixed)] >= means[k]-1) {
			t.Errorf("%s: auto is %.1f dB behind %s on average", r.name, means[k]-means[len(fixed)], fixed[k])
		}
	}
}
