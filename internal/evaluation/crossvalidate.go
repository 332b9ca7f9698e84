package evaluation

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"bfkit/beam"
	"bfkit/internal/evaluation/holdout"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/frontend"
	"bfkit/internal/linalg"
	"bfkit/internal/units"
	"bfkit/spiked"
)

const (
	// foldCount is the number of parts that the snapshots are divided into. Each part is
	// scored by beams trained on the others.
	foldCount = 4
	// minSnapshots is the fewest that can be cross-validated.
	minSnapshots = 2 * foldCount

	// Folds take runs of consecutive snapshots in turn, at least this many each.
	runsPerFold = 4

	// fullCells is how many of a capture's cells are scored on every fold. Each later one is
	// scored on one fold, in turn, since the mean over cells then has the precision.
	fullCells = 8
)

// crossValidation is the snapshots of a cell, divided into folds. It keeps the weights
// that each fold trains, but only one fold's model at a time.
type crossValidation struct {
	cell  cell
	folds holdout.Folds // those that are scored; their outliers are the isolated bursts
	first int           // the place of folds[0] among all the folds

	thinned bool // the folds hold only some of the snapshots
}

// newCrossValidation returns nil if the cell has too few snapshots.
func newCrossValidation(cell cell, d diagnosis, memory int64) *crossValidation {
	if cell.snapshots == nil {
		return nil
	}
	var rows []int
	for j := range cell.snapshots.RawCMatrix().Rows {
		if slices.ContainsFunc(linalg.Row(cell.snapshots, j), linalg.NotZero) {
			rows = append(rows, j)
		}
	}
	if len(rows) < minSnapshots {
		return nil
	}
	all := len(rows)
	rows = thinned(rows, mostSnapshots(memory, len(d.spikes.Eigenvalues)))
	s := &crossValidation{cell: cell, thinned: len(rows) < all, folds: make(holdout.Folds, foldCount)}
	if cell.index >= fullCells {
		s.folds, s.first = s.folds[:1], (cell.block+cell.bin)%foldCount
	}
	runs := min(len(rows), max(foldCount*runsPerFold, len(rows)/runLength(d.correlation)))
	isolated := d.isolatedBursts(cell.snapshots)
	for i, j := range rows {
		for k := range s.folds {
			if f, x := &s.folds[k], linalg.Row(cell.snapshots, j); i*runs/len(rows)%foldCount == s.first+k {
				f.Held, f.Outlier = append(f.Held, x), append(f.Outlier, isolated[j])
			} else {
				f.Train = append(f.Train, x)
			}
		}
	}
	return s
}

// mostSnapshots returns how many can be cross-validated within a budget of memory.
func mostSnapshots(memory int64, sensors int) int {
	const bytesPerSample = 256 // a fold's copy, the estimators' copies of that, and several cells at once
	return max(4*sensors, int(cmp.Or(memory, frontend.DefaultMemory)/bytesPerSample)/sensors)
}

// thinned returns at most limit of the rows, in stretches that are spread over them all.
func thinned(rows []int, limit int) (kept []int) {
	const stretches = foldCount * runsPerFold
	if len(rows) <= max(limit, stretches) {
		return rows
	}
	for k := range stretches {
		kept = append(kept, rows[k*len(rows)/stretches:][:max(1, limit/stretches)]...)
	}
	return kept
}

// runLength returns the snapshots in a run, given the correlation of each with the next.
// A beam is used on the stretch that trains it, so runs are as short as they can be
// while a held-out snapshot is still new to it.
func runLength(correlation float64) int {
	return int(math.Ceil(2 / max((1-correlation)*(1-correlation), 1e-9)))
}

// trainInFold returns the weights of b from the model of one fold, or nil if it cannot run there.
func (b *scoredBeam) trainInFold(model *beam.Model, look beam.Look) []complex128 {
	if b.fixed {
		return b.weights
	}
	made, err := model.Weights(look, b.options)
	if err != nil {
		b.cannotRun = "with a quarter of the snapshots held back, " + Refusal(err)
		return nil
	}
	return made.Weights
}

// score fills in the estimates of each beam toward each look.
func (s *crossValidation) score(looks []scoredLook, d diagnosis, c Config) error {
	// Two reference beams set the test signal's level and split off the capture's own
	// source, so that no score depends on which methods are compared.
	type references struct{ auto, loaded scoredBeam }
	o := s.cell.options
	refs := slices.Repeat([]references{{
		newBeam(beam.Options{Method: "auto", Signal: o.Signal, Sector: o.Sector}), newBeam(beam.Options{Method: "loaded"}),
	}}, len(looks))
	for _, f := range s.folds {
		model := beam.FromSnapshots(f.Training(), s.cell.settings)
		for k, look := range s.cell.looks {
			for _, b := range append(looks[k].runnable(), &refs[k].auto, &refs[k].loaded) {
				b.folded = append(b.folded, b.trainInFold(model, look))
			}
		}
	}
	for k, look := range s.cell.looks {
		for _, b := range []*scoredBeam{&looks[k].das, &refs[k].auto, &refs[k].loaded} {
			if b.cannotRun != "" {
				return errors.New(b.cannotRun)
			}
		}
		if err := s.scoreLook(&looks[k], look, refs[k].auto.folded, refs[k].loaded.folded, d, c); err != nil {
			return err
		}
	}
	return nil
}

// scoreLook scores the beams toward one look, given the reference weights of each fold.
func (s *crossValidation) scoreLook(l *scoredLook, look beam.Look, auto, loaded [][]complex128, d diagnosis, c Config) (err error) {
	power := func(h [][]complex128) float64 { return s.folds.MeanPower(s.folds.Output(h)) }
	for _, b := range l.runnable() {
		y := s.folds.Output(b.folded)
		b.measure(y)
		b.burstFreePower = s.folds.MeanPower(y)
	}
	var source *wantedSource
	if d.scene != nil {
		if source, l.neighbour, err = d.findSource(look, s.cell.options); err != nil {
			return err
		}
	} else if s.cell.options.Signal != spiked.Absent {
		source = d.strongOutput(look, auto, power(auto))
	}
	t := testSignal{dead: d.scatter.Dead, random: rand.New(rand.NewPCG(c.Seed, uint64(s.cell.block)<<32|uint64(s.cell.bin)))}
	t.unexplained = d.scene != nil && !d.explained()
	l.powerError = s.folds.PowerError(s.folds.Output(auto))
	adapted := power(loaded)
	if source != nil {
		splitter := newPowerSplitter(s.folds, source, auto, len(s.folds[0].Train))
		l.scoreSource(splitter)
		// The loaded beam would cancel the source, and so set the test signal far below it.
		t.source, adapted = source.response, splitter.signal+splitter.noise
	}
	l.level = t.level(c)
	t.power = min(adapted, l.das.burstFreePower) * units.FromDecibels(l.level)
	s.test(l, look, t, c)
	return nil
}

// scoreSource sets each beam's SINR for the capture's own source, and the level of that over delay-and-sum's.
func (l *scoredLook) scoreSource(s *powerSplitter) {
	l.leakage = results.Decibels(s.doubt)
	inDAS, _ := s.split(l.das.folded)
	for _, b := range l.runnable() {
		source, rest := s.split(b.folded)
		b.source, b.estimate = results.Decibels(source/inDAS), results.Decibels(source/rest)
	}
}

// measure sets the powers of b from its output y.
func (b *scoredBeam) measure(y []complex128) {
	powers := make([]float64, len(y))
	for j, v := range y {
		powers[j] = linalg.AbsSquared(v)
	}
	b.power, b.median = stat.Mean(powers, nil), results.Median(powers)
}
