package cells

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/options"
	"bfkit/internal/sim"
	"bfkit/internal/sys/console"
	"bfkit/scatter"
)

// Cell is the data that one set of weights is designed from. It is for one goroutine at a time.
type Cell struct {
	Outer, Inner int // its place along the axes
	*options.View

	content  content
	source   *Source
	progress *console.Progress // counts the scatter's iterations; nil among many cells

	model   *beam.Model
	result  *scatter.Result // the scatter, if it was estimated here
	failure error           // why the cell fell back
	beams   []*beam.Beam    // one for each look, if they were designed
	powers  powers          // if they were weighed
}

// content is what one kind of input has for a cell.
type content interface {
	snapshots() (*mat.CDense, error)
	model(beam.Settings) (*beam.Model, error)
}

// Last reports whether the cell is the last along the inner axis.
func (c *Cell) Last() bool { return c.Inner == len(c.source.Options.Views)-1 }

// Snapshots returns the cell's snapshots, dropped rows being zero. The error
// wraps beam.ErrCannotRun if the input has none, or they do not fit in memory.
func (c *Cell) Snapshots() (*mat.CDense, error) { return c.content.snapshots() }

// Own returns the rows that a cell of a capture forms beams of. It may be trained on others too.
func (c *Cell) Own() []complex128 { return c.content.(samples).Own }

// Model returns the cell's model, with its scatter estimated.
func (c *Cell) Model() (*beam.Model, error) {
	if c.model != nil {
		return c.model, nil
	}
	settings := c.Settings
	if c.source.Options.Weights != nil && c.source.stored == nil {
		if method, _ := beam.Lookup(c.Options.Method); !method.Robust() {
			settings.Scatter.Estimator = scatter.SCM
		}
	}
	if c.progress != nil {
		settings.Scatter.Progress = func(int, float64) { c.progress.Add(1) }
	}
	model, err := c.content.model(settings)
	if err == nil && c.source.stored == nil {
		c.result, err = model.Scatter()
	}
	if err != nil {
		return nil, err
	}
	c.model = model
	return model, nil
}

// Truth returns what --truth says of this cell, or nil without that flag.
func (c *Cell) Truth() (*sim.Truth, error) {
	if c.source.truth == nil {
		return nil, nil
	}
	return c.source.truth.at(c)
}

// Design returns a beam for each look: delay-and-sum if the cell is silent or degenerate.
// The caller must not change them.
func (c *Cell) Design() ([]*beam.Beam, error) {
	err := c.adapt()
	if err == nil && c.beams != nil {
		return c.beams, nil
	}
	c.beams = nil
	for _, look := range c.Looks {
		h := slices.Clone(look.Steering)
		cmplxs.Scale(1/cmplxs.Dot(h, h), h)
		c.beams = append(c.beams, &beam.Beam{Weights: h})
	}
	return c.beams, c.Survive(err)
}

// adapt runs the method. It makes no beams at 0 Hz, where all directions are alike.
func (c *Cell) adapt() error {
	truth, err := c.Truth()
	if err != nil {
		return err
	}
	if f := c.fixed(); f != nil {
		c.model, c.beams = f.model, f.beams
		return f.err
	}
	model, err := c.Model()
	if err != nil {
		return err
	}
	if c.atZeroHz() {
		_, err := model.Spikes() // for what may be wrong with the cell
		return err
	}
	c.beams, err = beamsOf(model, c.Looks, options.WithTruth(c.Options, truth))
	return err
}

func beamsOf(model *beam.Model, looks []beam.Look, o beam.Options) ([]*beam.Beam, error) {
	beams := make([]*beam.Beam, len(looks))
	for k, look := range looks {
		var err error
		if beams[k], err = model.Weights(look, o); err != nil {
			return nil, err
		}
	}
	return beams, nil
}
