package cells

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/scatter"
)

// powers is the mean power of snapshots, summed over sensors and cells.
type powers struct {
	whole float64
	shown float64 // in a spectrum of their robust scatter
}

// WeighPower compares the power in the cell's scatter with that of its snapshots, so that
// Each can say if robust weights hide most of it. It is for commands that report power.
func (c *Cell) WeighPower() error {
	if scatter.Estimator(c.source.Options.Scatter.Estimator) == scatter.SCM {
		return nil
	}
	model, err := c.Model()
	if err != nil {
		return err
	}
	r, _ := model.Scatter()
	n := float64(r.Snapshots)
	if x, err := c.Snapshots(); err == nil {
		c.powers.whole = linalg.Energy(x.RawCMatrix().Data) / n
	} else if moments, err := model.Moments(); moments != nil {
		c.powers.whole = trace(moments.Sample)
	} else {
		return err
	}
	c.powers.shown = trace(r.Scatter) * n / floats.Sum(r.U)
	return nil
}

func trace(z *mat.CDense) (sum float64) {
	sensors, _ := z.Dims()
	for i := range sensors {
		sum += real(z.At(i, i))
	}
	return sum
}

func (s *Source) warnOfHiddenPower() {
	if p := s.outcome.powers; p.shown < p.whole/2 {
		s.Log.Warn("hidden-power", "the robust scatter (%s) leaves out %.0f %% of the power, so a pulsed source may not show; --estimator scm on the capture gives the true mean power",
			s.Options.Scatter.Estimator, min(99, 100*(1-p.shown/p.whole)))
	}
}

// PowerShare returns the factor from a power in the cell to its share of the mean power of
// the block's samples. With --fft, it is only for the emit of Each.
func (c *Cell) PowerShare() float64 {
	s := c.source
	if s.Options.Capture.FFT == 0 {
		return 1
	}
	return s.Options.Framing().PowerShare(c.Outer, c.Inner, s.known())
}

// BlockTime returns the time of the middle of a block that has been read.
func (s *Source) BlockTime(block int) float64 {
	return s.Options.Framing().BlockTime(block, s.known())
}

// known returns the length of the capture, or if that is not known yet, the rows read so far.
func (s *Source) known() int {
	if s.outcome.snapshots < 0 && s.Capture != nil {
		return s.Capture.Rows
	}
	return s.outcome.snapshots
}
