package study

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"bfkit/internal/evaluation"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/scatter"
	"bfkit/spiked"
)

// points sums up the trials of one case of p.
func (p Plan) points(one Case, j *job, c Config) []results.Point {
	var points []results.Point
	for _, name := range p.methods(c) {
		k := slices.Index(j.methods, name)
		point := results.Point{Scene: one.Name, Value: one.Value, Method: name, Trials: len(j.trials)}
		switch refused := slices.IndexFunc(j.trials, func(t trial) bool { return t[k].cannotRun != nil }); {
		case refused >= 0:
			point.Note = evaluation.Refusal(j.trials[refused][k].cannotRun)
			points = append(points, point)
		case p.kind == beampattern:
			for i, sum := range j.trials[0][k].pattern {
				point.Value, point.Response = results.Of(j.azimuths[i]), results.Of(sum/float64(len(j.trials)))
				points = append(points, point)
			}
		default:
			summarise(&point, j.trials, k)
			points = append(points, point)
		}
	}
	if p.kind == equivalent {
		point := results.Point{Scene: one.Name, Value: one.Value, Method: results.Equivalent}
		if rho, err := equivalentRho(one.Scene, c.Settings.Scatter); err != nil {
			point.Note = err.Error()
		} else {
			point.Rho = results.Of(rho)
		}
		points = append(points, point)
	}
	return points
}

// summarise fills in p from outcome k of each trial. Outcome 0 is the oracle's.
func summarise(p *results.Point, trials []trial, k int) {
	var sinrs, best, losses, rhos []float64
	for _, t := range trials {
		sinrs, best, rhos = append(sinrs, t[k].sinr), append(best, t[0].sinr), append(rhos, t[k].rho)
		losses = append(losses, results.Decibels(t[0].sinr/t[k].sinr))
	}
	// The delta method converts the interval to dB, since mean − half may be negative.
	mean, half := interval(sinrs)
	sinr, halfDB := results.Decibels(mean), 10/math.Ln10*half/mean
	p.SINR, p.SINRLow, p.SINRHigh = results.Of(sinr), results.Of(sinr-halfDB), results.Of(sinr+halfDB)
	p.Loss = results.Of(results.Decibels(stat.Mean(best, nil)) - sinr)
	p.LossMedian, p.Loss95 = results.Of(results.Median(losses)), results.Of(results.Quantile(0.95, losses))
	mean, half = interval(rhos)
	p.Rho, p.RhoLow, p.RhoHigh = results.Of(mean), results.Of(mean-half), results.Of(mean+half)
}

// interval returns the mean and the half-width of Student's 95 % interval, which is NaN for one value.
func interval(values []float64) (mean, half float64) {
	n := float64(len(values))
	mean, deviation := stat.MeanStdDev(values, nil)
	if n < 2 {
		return mean, math.NaN()
	}
	return mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)
}

// equivalentRho returns the deterministic equivalent ρ̄(w̄*) of a scene with no errors in it.
func equivalentRho(scene sim.Scene, o scatter.Options) (float64, error) {
	if cmp.Or(o.Estimator, scatter.Maronna) != scatter.Maronna {
		return 0, errors.New("the theory is of Maronna's scatter")
	}
	truth := scene.Start(0, 0).Truth
	covariance := linalg.Gram(mat.NewCDense(1, len(truth.Signal), truth.Signal), []float64{truth.SignalPower})
	for i := range truth.Signal {
		for j := range truth.Signal {
			covariance.Set(i, j, covariance.At(i, j)+truth.Interference.At(i, j))
		}
	}
	l, err := spiked.Equivalent(covariance, truth.Signal, scene.Snapshots, cmp.Or(o.Alpha, paperAlpha), scene.Beta)
	if err != nil {
		return 0, err
	}
	return l.Rho, nil
}
