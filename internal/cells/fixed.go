package cells

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/linalg"
	"bfkit/internal/options"
	"bfkit/scatter"
)

// fixedBeams are those of delay-and-sum at one place on the inner axis. They depend on
// the data only through its dead sensors, so all the cells that have none share them.
type fixedBeams struct {
	once  sync.Once
	model *beam.Model // for its notes
	beams []*beam.Beam
	err   error
}

// fixed returns the beams that the cell shares with others, or nil if it needs its own.
func (c *Cell) fixed() *fixedBeams {
	data, ok := c.content.(samples)
	if !ok || data.streamed() || c.source.fixed == nil || c.atZeroHz() || slices.Contains(linalg.Row(data.Training, 0), 0) {
		return nil
	}
	f := &c.source.fixed[c.Inner]
	f.once.Do(func() {
		_, sensors := data.Training.Dims()
		settings := c.Settings
		settings.Scatter.Estimator = scatter.SCM
		f.model = beam.FromSnapshots(mat.NewCDense(1, sensors, slices.Repeat([]complex128{1}, sensors)), settings)
		f.beams, f.err = beamsOf(f.model, c.Looks, c.Options)
	})
	return f
}

// newFixedBeams returns a place for each bin's or range's beams, or nil if cells do not share them.
func newFixedBeams(o options.Options) []fixedBeams {
	if o.Weights == nil || o.Views[0].Options.Method != "das" || o.Capture.Block == 0 && o.Cube == nil {
		return nil
	}
	return make([]fixedBeams, len(o.Views))
}
