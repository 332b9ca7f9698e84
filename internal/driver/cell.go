package driver

import (
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/method"
	"bfkit/internal/sim"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
	"bfkit/scatter"
)

// Cell is one block of one frequency bin. It is for one goroutine at a time.
type Cell struct {
	Block, Bin int
	Frequency  float64 // 0 if not known
	Settings   method.Settings
	Looks      []method.Look // after Source.Aim

	source    *Source
	snapshots *mat.CDense    // to train on
	own       []complex128   // the rows that are this block's own
	stream    scatter.Source // in place of snapshots that are over the memory budget
	loadable  bool           // the stream alone fits in the budget
	stored    stage.Cell     // from a stage file

	model   *method.Model
	result  *scatter.Result // the scatter, if it was estimated here
	failure error           // why the cell fell back
	beams   []*method.Beam  // one for each look, if they were designed
}

func (s *Source) newCell(block, bin int) *Cell {
	view := s.bins[bin]
	return &Cell{Block: block, Bin: bin, Frequency: s.Meta.frequency(bin), Settings: view.settings, Looks: view.looks, source: s}
}

func (c *Cell) hold(training, own []complex128) {
	n := c.source.Meta.Sensors
	c.snapshots, c.own = mat.NewCDense(len(training)/n, n, training), own
}

// Options returns the weights flags for this cell, with its nulls and truth.
func (c *Cell) Options() (method.Options, error) {
	options := c.source.bins[c.Bin].options
	var err error
	options.Truth, err = c.Truth()
	return options, err
}

// Truth returns what --truth says of this cell, or nil without that flag.
func (c *Cell) Truth() (*sim.Truth, error) {
	if c.source.truth == nil {
		return nil, nil
	}
	return c.source.truth.at(c)
}

// Snapshots returns the cell's snapshots, dropped rows being zero. The error
// wraps method.ErrCannotRun if the input has none, or they do not fit in memory.
func (c *Cell) Snapshots() (*mat.CDense, error) {
	switch {
	case c.snapshots != nil:
		return c.snapshots, nil
	case c.loadable:
		rows, sensors := c.stream.Dims()
		data := make([]complex128, rows*sensors)
		if _, err := c.stream.Read(data); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		c.hold(data, data)
		return c.snapshots, nil
	case c.stream != nil:
		return nil, fault.WithHint(fmt.Errorf("%w: the snapshots are over the memory budget", method.ErrCannotRun), overBudget)
	}
	return nil, fault.WithHint(fmt.Errorf("%w: a %s file holds no snapshots", method.ErrCannotRun, c.source.Kind), "give the capture itself")
}

const overBudget = "raise --memory, take part of the capture with --rows, or cut it up with --block"

// Model returns the cell's model, with its scatter estimated.
func (c *Cell) Model() (*method.Model, error) {
	if c.model != nil {
		return c.model, nil
	}
	model, err := c.newModel()
	if err == nil && c.stored == nil {
		c.result, err = model.Scatter()
	}
	if err != nil {
		return nil, err
	}
	c.model = model
	return model, nil
}

func (c *Cell) newModel() (*method.Model, error) {
	s, settings := c.source, c.Settings
	switch {
	case c.stored != nil:
		return s.storedModel(c.stored, settings)
	case s.matrix != nil:
		return method.FromCovariance(s.matrix, s.Meta.Snapshots, settings)
	case c.snapshots == nil && !c.loadable:
		result, err := scatter.EstimateStream(c.stream, s.counting(settings.Scatter))
		if err != nil {
			return nil, err
		}
		return method.FromScatter(result, settings), nil
	}
	x, err := c.Snapshots()
	if err != nil {
		return nil, err
	}
	settings.Scatter = s.counting(settings.Scatter)
	return method.FromSnapshots(x, settings), nil
}

// counting makes the iterations of a lone cell the measure of progress.
func (s *Source) counting(o scatter.Options) scatter.Options {
	if progress := s.progress; !s.Meta.gridded() {
		o.Progress = func(int, float64) { progress.Add(1) }
	}
	return o
}

func (s *Source) startProgress() {
	if s.Meta.gridded() {
		s.progress = console.StartProgress("cells", s.Meta.Cells())
	} else {
		s.progress = console.StartProgress("iterations", 0)
	}
}

// survive decides what an error in this cell means. Among many cells, one that
// is silent or degenerate is counted and the work goes on, so the result is nil.
func (c *Cell) survive(err error) error {
	if err == nil {
		return nil
	}
	if broken, ok := errors.AsType[brokenFile](err); ok {
		return damaged(c.source.Name, broken)
	}
	if errors.Is(err, method.ErrCannotRun) && c.stream != nil && c.snapshots == nil {
		err = fault.WithHint(err, "the capture was streamed; "+overBudget)
	}
	if c.source.Meta.gridded() && !fault.IsUsage(err) {
		c.failure = err
		return nil
	}
	return c.source.explain(err)
}

// explain names the input in the error of a cell, and adds any remedy it lacks.
func (s *Source) explain(err error) error {
	if c := s.capture; c != nil && c.dropped.BadRows > 0 && c.dropped.BadRows == c.rows {
		return fault.WithHint(fmt.Errorf("%s: --drop-bad left out all %d rows", s.Name, c.rows),
			"if a sensor is bad throughout, leave it out with --channels; without --drop-bad, the error names it")
	}
	err = fmt.Errorf("%s: %w", s.Name, err)
	switch {
	case fault.Hint(err) != "":
		return err
	case errors.Is(err, scatter.ErrNoConvergence):
		return fault.WithHint(err, "raise --max-iter, loosen --tol, or raise --alpha")
	case errors.Is(err, scatter.ErrNoData):
		return fault.WithHint(err, "check the recording, and any --select, --rows or --channels")
	}
	return err
}
