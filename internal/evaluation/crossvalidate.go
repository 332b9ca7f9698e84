package evaluation

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/stat"

	"bfkit/beam"
	"bfkit/internal/evaluation/holdout"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/units"
)

const (
	// foldCount is the number of parts that the snapshots are divided into. Each part is
	// scored by beams trained on the others.
	foldCount = 4
	// minSnapshots is the fewest that can be cross-validated.
	minSnapshots = 2 * foldCount

	// Folds take runs of consecutive snapshots in turn. Single snapshots would leak, since
	// neighbours are often correlated; with one run a fold, the scene may have changed.
	runsPerFold = 4
)

// crossValidation is the snapshots of a cell, divided into folds.
type crossValidation struct {
	cell     cell
	subspace *subspace              // nil if there is no spike
	folds    holdout.Folds          // their outliers are the isolated bursts
	models   [foldCount]*beam.Model // each trained on the other folds, and shared by the looks
}

// newCrossValidation returns nil if the cell has too few snapshots.
func newCrossValidation(cell cell, d diagnosis) *crossValidation {
	if cell.snapshots == nil {
		return nil
	}
	var rows []int
	for j := range cell.snapshots.RawCMatrix().Rows {
		if slices.ContainsFunc(linalg.Row(cell.snapshots, j), func(v complex128) bool { return v != 0 }) {
			rows = append(rows, j)
		}
	}
	if len(rows) < minSnapshots {
		return nil
	}
	s := &crossValidation{cell: cell, subspace: newSubspace(d, cell.settings.Array), folds: make(holdout.Folds, foldCount)}
	runs := min(foldCount*runsPerFold, len(rows))
	isolated := d.isolatedBursts(cell.snapshots)
	for i, j := range rows {
		f := &s.folds[i*runs/len(rows)%foldCount]
		f.Held, f.Outlier = append(f.Held, linalg.Row(cell.snapshots, j)), append(f.Outlier, isolated[j])
	}
	for fold := range foldCount {
		f := &s.folds[fold]
		for k, other := range s.folds {
			if k != fold {
				f.Train = append(f.Train, other.Held...)
			}
		}
		s.models[fold] = beam.FromSnapshots(f.Training(), cell.settings)
	}
	return s
}

// weights returns the weights of b in each fold, from that fold's model and look.
func (s *crossValidation) weights(b *scoredBeam, models [foldCount]*beam.Model, looks [foldCount]beam.Look) ([][]complex128, error) {
	h := make([][]complex128, foldCount)
	for fold, model := range models {
		if h[fold] = b.weights; !b.fixed {
			made, err := model.Weights(looks[fold], b.options)
			if err != nil {
				return nil, err
			}
			h[fold] = made.Weights
		}
	}
	return h, nil
}

// output returns the held-out output of b, trained with no test signal, and its weights in each fold.
func (s *crossValidation) output(b *scoredBeam, look beam.Look) (y []complex128, h [][]complex128, err error) {
	if h, err = s.weights(b, s.models, everyFold(look)); err != nil {
		return nil, nil, err
	}
	return s.folds.Output(h), h, nil
}

// score fills in the estimates of each beam.
func (s *crossValidation) score(l *scoredLook, look beam.Look, d diagnosis, c Config) error {
	// Fixed reference beams set the test signal's level, so that it does not depend on the methods compared.
	dasOutput, _, err := s.output(&l.das, look)
	if err != nil {
		return err
	}
	lowestPower := s.folds.MeanPower(dasOutput)
	t := testSignal{dead: d.scatter.Dead, random: rand.New(rand.NewPCG(c.Seed, uint64(s.cell.block)<<32|uint64(s.cell.bin)))}
	estimator := s.newSourceEstimator(s.subspace.findSource(look))
	l.neighbour = s.subspace.hasNeighbour(look)
	if estimator != nil {
		// The loaded beam would cancel the source, and so set the test signal far below it.
		t.source, l.leakage = estimator.signature, results.Decibels(1+estimator.leakage)
		lowestPower = min(lowestPower, estimator.power/Response(estimator.beam, estimator.signature))
	} else if y, _, err := s.output(&scoredBeam{options: beam.Options{Method: "loaded"}}, look); err == nil {
		lowestPower = min(lowestPower, s.folds.MeanPower(y))
	}
	for _, b := range l.runnable() {
		y, h, err := s.output(b, look)
		if err != nil {
			b.failInFold(err)
			continue
		}
		b.measure(y)
		if b.burstFreePower = s.folds.MeanPower(y); estimator != nil {
			source, rest := estimator.splitPower(y, h)
			b.source, b.estimate = results.Decibels(source/estimator.sourcePower(l.das.weights)), results.Decibels(source/rest)
			// Levels are relative to delay-and-sum, so its own is exactly 0 dB.
			if cmplxs.Distance(b.weights, l.das.weights, 2) < 1e-6*cmplxs.Norm(b.weights, 2) {
				b.source = 0
			}
		}
	}
	l.level = t.level(c)
	t.power = lowestPower * units.FromDecibels(l.level)
	s.test(l, look, t, c)
	return nil
}

// measure sets the powers of b from its output y.
func (b *scoredBeam) measure(y []complex128) {
	powers := make([]float64, len(y))
	for j, v := range y {
		powers[j] = linalg.AbsSquared(v)
	}
	b.power, b.median = stat.Mean(powers, nil), results.Median(powers)
}

func (b *scoredBeam) failInFold(err error) {
	b.cannotRun = "with a quarter of the snapshots held back, " + Refusal(err)
}
