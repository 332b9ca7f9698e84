// Package study scores beamformers on simulated scenes, over many seeded trials.
package study

import (
	"fmt"
	"io"
	"slices"

	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/sim"
	"bfkit/internal/sys/parallel"
)

// Config is what all the scenes of a run share.
type Config struct {
	Trials   int
	Seed     uint64
	Methods  []string     // from beam.Methods(), or results.Printed
	Chosen   bool         // the user named them
	Options  beam.Options // but for Method and Truth
	Settings beam.Settings
	Progress func(trials int) // may be nil
}

// Plan is a study that has yet to run.
type Plan struct {
	Name, Description, Parameter string
	Cases                        []Case

	// Only, if not nil, narrows Config.Methods to those that the study is about, unless they are Chosen.
	Only []string

	kind kind
}

// kind is what a plan measures besides SINR and ρ.
type kind int

const (
	plain       kind = iota
	equivalent       // the deterministic equivalent of each scene
	beampattern      // the mean beampatterns of one scene, in place of its SINR
)

// Case is one scene of a plan.
type Case struct {
	Name  string
	Value results.Number
	Scene sim.Scene

	// knownSources gives eigenspace and spiked-scm the true number of sources, as the paper does.
	knownSources bool
	// draw, if not nil, draws a new scene for each trial.
	draw func(seed, trial uint64) sim.Scene
}

// job is the trials of one scene, which several plans may share.
type job struct {
	Case
	methods  []string
	azimuths []float64 // of the beampattern, if one is wanted
	trials   []trial
}

// Work returns the number of trials that Run will report to Config.Progress.
func Work(plans []Plan, c Config) int {
	jobs, _ := schedule(plans, c)
	return len(jobs) * c.Trials
}

// Run runs the plans on all cores. Trial k of a scene is the same whatever else runs.
func Run(plans []Plan, c Config) ([]results.Study, error) {
	jobs, jobOf := schedule(plans, c)
	if err := runTrials(jobs, c); err != nil {
		return nil, err
	}
	studies := make([]results.Study, len(plans))
	for i, p := range plans {
		studies[i] = results.Study{Name: p.Name, Scene: p.Description, Parameter: p.Parameter}
		for k, one := range p.Cases {
			studies[i].Points = append(studies[i].Points, p.points(one, jobOf[i][k], c)...)
		}
		if p.kind == beampattern {
			for _, source := range p.Cases[0].Scene.Interferers {
				studies[i].Interferers = append(studies[i].Interferers, source.Azimuth)
			}
		}
	}
	return studies, nil
}

// methods returns those of c that p runs. The oracle is always first, since losses are from it.
func (p Plan) methods(c Config) []string {
	return append([]string{oracle}, slices.DeleteFunc(slices.Clone(c.Methods), func(name string) bool {
		return name == oracle || !c.Chosen && p.Only != nil && !slices.Contains(p.Only, name)
	})...)
}

// schedule returns one job for each distinct scene, and the job of each case of each plan.
func schedule(plans []Plan, c Config) (jobs []*job, jobOf [][]*job) {
	jobOf = make([][]*job, len(plans))
	for i, p := range plans {
		for _, one := range p.Cases {
			k := slices.IndexFunc(jobs, func(j *job) bool { return j.same(one) })
			if k < 0 {
				k, jobs = len(jobs), append(jobs, &job{Case: one})
			}
			j := jobs[k]
			for _, name := range p.methods(c) {
				if !slices.Contains(j.methods, name) {
					j.methods = append(j.methods, name)
				}
			}
			if p.kind == beampattern {
				j.azimuths = patternAzimuths()
			}
			jobOf[i] = append(jobOf[i], j)
		}
	}
	return jobs, jobOf
}

func runTrials(jobs []*job, c Config) error {
	type task struct {
		job   *job
		index int
		trial trial
	}
	next := 0
	return parallel.Ordered(
		func() (task, error) {
			if next == len(jobs)*c.Trials {
				return task{}, io.EOF
			}
			next++
			return task{job: jobs[(next-1)/c.Trials], index: (next - 1) % c.Trials}, nil
		},
		func(t task) (task, error) {
			var err error
			if t.trial, err = t.job.run(c, uint64(t.index)); err != nil {
				err = fmt.Errorf("%s, trial %d: %w", t.job.Name, t.index, err)
			}
			return t, err
		},
		func(t task) error {
			t.job.add(t.trial)
			if c.Progress != nil {
				c.Progress(1)
			}
			return nil
		})
}
