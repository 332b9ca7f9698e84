package evaluation

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
)

// Config says what to score, and how.
type Config struct {
	Methods    []string // from beam.Methods(), or results.Printed
	Own        []string // files of users' weights
	TestSNR    *float64 // dB over the output of the reference beam of least power; nil chooses it from the data
	TestOffset float64  // degrees; 0 is a fraction of the beamwidth
	Seed       uint64
	Memory     int64 // the budget in bytes, which File sets; 0 is the default
}

// cell is one (block, bin) cell of a capture.
type cell struct {
	block, bin int
	index      int     // among all the capture's cells
	frequency  float64 // NaN if the capture is not split into bins

	model        *beam.Model
	snapshots    *mat.CDense // those of model, or nil
	snapshotsErr error       // why snapshots is nil
	settings     beam.Settings
	options      beam.Options // Method is not set
	truth        *sim.Truth   // nil if it is not known
	looks        []beam.Look
	user         []*mat.CDense // for each of Config.Own, a beam for each look
}

// scored is what score found in one cell.
type scored struct {
	block, bin   int
	frequency    float64
	basis        results.Basis
	snapshotsErr error
	thinned      bool // only some of the snapshots were cross-validated
	constrained  bool // by --null
	offTarget    bool // the true signal is outside the main lobe of a look
	diagnosis    diagnosis
	looks        []scoredLook
}

type scoredLook struct {
	beams       []scoredBeam // the methods, then the users' weights
	das         scoredBeam   // delay-and-sum with no constraints, the reference for gains
	level       float64      // of the test signal, in dB
	offset      float64      // of the off-look test signal, in degrees, or NaN
	leakage     float64      // powerSplitter.doubt, in dB; NaN if the capture has no wanted source
	powerError  float64      // the relative standard error of auto's held-out power
	neighbour   bool         // a strong source in the main lobe is taken for an interferer
	azimuths    []float64
	interferers []float64
}

// score scores every method on one cell.
func score(cell cell, c Config) (*scored, error) {
	d, err := diagnose(cell)
	if err != nil {
		return nil, err
	}
	s := &scored{block: cell.block, bin: cell.bin, frequency: cell.frequency, basis: results.Unscored, snapshotsErr: cell.snapshotsErr, diagnosis: d,
		constrained: len(cell.options.Nulls) > 0}
	var folds *crossValidation
	if cell.truth != nil {
		s.basis = results.Exact
	} else if folds = newCrossValidation(cell, d, c.Memory); folds != nil {
		s.basis, s.thinned = results.Estimate, folds.thinned
	}
	for k, look := range cell.looks {
		l, err := design(cell, k, c)
		if err != nil {
			return nil, err
		}
		l.measurePatterns(cell.settings.Array, look)
		if cell.truth != nil {
			s.offTarget = s.offTarget || offTarget(look, cell.truth)
			if err := l.scoreExactly(cell, look); err != nil {
				return nil, err
			}
		}
		s.looks = append(s.looks, l)
	}
	if folds != nil {
		if err := folds.score(s.looks, d, c); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// design returns the beams toward look k, trained on the whole cell.
func design(cell cell, k int, c Config) (scoredLook, error) {
	look := cell.looks[k]
	l := scoredLook{das: newBeam(beam.Options{Method: "das"}), level: math.NaN(), offset: math.NaN(), leakage: math.NaN()}
	if err := l.das.train(cell.model, look); err != nil {
		return l, err
	}
	for _, name := range c.Methods {
		b := newBeam(Options(name, cell.options))
		if err := b.train(cell.model, look); errors.Is(err, beam.ErrCannotRun) {
			b.cannotRun = Refusal(err)
		} else if err != nil {
			return l, err
		}
		l.beams = append(l.beams, b)
	}
	for _, user := range cell.user {
		l.beams = append(l.beams, userBeam(linalg.Row(user, k), look.Steering))
	}
	return l, nil
}

// runnable returns the beams that can run, and then the reference delay-and-sum.
func (l *scoredLook) runnable() []*scoredBeam {
	var beams []*scoredBeam
	for i := range l.beams {
		if l.beams[i].cannotRun == "" {
			beams = append(beams, &l.beams[i])
		}
	}
	return append(beams, &l.das)
}
