package evaluation

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/stat"

	"bfkit/internal/evaluation/holdout"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/method"
	"bfkit/internal/units"
)

const (
	// foldCount is the number of parts that the snapshots are dealt into. Each part is
	// scored by beams trained on the others.
	foldCount = 4
	// fewestSnapshots is the least that can be split.
	fewestSnapshots = 2 * foldCount

	// Snapshots are dealt in runs. Neighbours are often correlated, so dealing them
	// singly would leak; one run a fold would test on a scene that has moved on.
	runsPerFold = 4
)

// split is the snapshots of a cell, dealt into folds.
type split struct {
	cell  cell
	span  *span                    // nil if there is no spike
	folds holdout.Folds            // their outliers are the isolated bursts
	clean [foldCount]*method.Model // each trained on the other folds, and shared by the looks
}

// newSplit returns nil if the cell has too few snapshots.
func newSplit(cell cell, d diagnosis) *split {
	if cell.snapshots == nil {
		return nil
	}
	var rows []int
	for j := range cell.snapshots.RawCMatrix().Rows {
		if slices.ContainsFunc(linalg.Row(cell.snapshots, j), func(v complex128) bool { return v != 0 }) {
			rows = append(rows, j)
		}
	}
	if len(rows) < fewestSnapshots {
		return nil
	}
	s := &split{cell: cell, span: newSpan(d, cell.settings.Array), folds: make(holdout.Folds, foldCount)}
	runs := min(foldCount*runsPerFold, len(rows))
	stray := d.strayBursts(cell.snapshots)
	for i, j := range rows {
		f := &s.folds[i*runs/len(rows)%foldCount]
		f.Held, f.Outlier = append(f.Held, linalg.Row(cell.snapshots, j)), append(f.Outlier, stray[j])
	}
	for fold := range foldCount {
		f := &s.folds[fold]
		for k, other := range s.folds {
			if k != fold {
				f.Train = append(f.Train, other.Held...)
			}
		}
		s.clean[fold] = method.FromSnapshots(f.Training(), cell.settings)
	}
	return s
}

// weights returns the weights of b in each fold, from that fold's model and look.
func (s *split) weights(b *beam, models [foldCount]*method.Model, looks [foldCount]method.Look) ([][]complex128, error) {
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
func (s *split) output(b *beam, look method.Look) (y []complex128, h [][]complex128, err error) {
	if h, err = s.weights(b, s.clean, everyFold(look)); err != nil {
		return nil, nil, err
	}
	return s.folds.Output(h), h, nil
}

// score fills in the estimates of each beam.
func (s *split) score(l *scoredLook, look method.Look, d diagnosis, c Config) error {
	// The level of the test signal follows beams of its own, and not those being compared.
	floor, _, err := s.output(&l.plain, look)
	if err != nil {
		return err
	}
	quietest := s.folds.MeanPower(floor)
	t := testSignal{dead: d.scatter.Dead, random: rand.New(rand.NewPCG(c.Seed, uint64(s.cell.block)<<32|uint64(s.cell.bin)))}
	own := s.listen(s.span.sourceToward(look))
	l.neighbour = s.span.hasNeighbour(look)
	if own != nil {
		// Loading would cancel the source, and leave the test signal buried under it.
		t.source, l.doubt = own.signature, results.Decibels(1+own.doubt)
		quietest = min(quietest, own.power/Response(own.beam, own.signature))
	} else if y, _, err := s.output(&beam{options: method.Options{Method: "loaded"}}, look); err == nil {
		quietest = min(quietest, s.folds.MeanPower(y))
	}
	for _, b := range l.running() {
		y, h, err := s.output(b, look)
		if err != nil {
			b.refuseSplit(err)
			continue
		}
		b.measure(y)
		if b.steady = s.folds.MeanPower(y); own != nil {
			source, rest := own.hear(y, h)
			b.source, b.estimate = results.Decibels(source/own.through(l.plain.weights)), results.Decibels(source/rest)
			// Levels are over delay-and-sum's, whose own is known.
			if cmplxs.Distance(b.weights, l.plain.weights, 2) < 1e-6*cmplxs.Norm(b.weights, 2) {
				b.source = 0
			}
		}
	}
	l.level = t.level(c)
	t.power = quietest * units.FromDecibels(l.level)
	s.test(l, look, t, c)
	return nil
}

// measure sets the powers of b from its output y.
func (b *beam) measure(y []complex128) {
	powers := make([]float64, len(y))
	for j, v := range y {
		powers[j] = linalg.AbsSquared(v)
	}
	b.power, b.median = stat.Mean(powers, nil), results.Median(powers)
}

func (b *beam) refuseSplit(err error) {
	b.refusal = "with a quarter of the snapshots held back, " + Refusal(err)
}
