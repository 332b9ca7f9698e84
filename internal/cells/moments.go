package cells

import (
	"bfkit/beam"
	"bfkit/internal/sys/parallel"
)

// Moments returns the cell's model and its moments, which are nil if the input has none.
func (c *Cell) Moments() (model *beam.Model, moments *beam.Moments, err error) {
	var measuring error
	switch data, ok := c.content.(samples); {
	case ok && data.onlyStreams():
		// The scatter keeps its weights, so it comes second: what the moments hold for each snapshot is free by then.
		moments, measuring = beam.MeasureStream(data.Stream)
		model, err = c.Model()
	case ok && !data.streamed() && !c.source.Options.Gridded():
		// Of a lone cell, neither keeps every core busy.
		parallel.For(2, func(task int) {
			if task == 0 {
				model, err = c.Model()
			} else {
				moments, measuring = beam.FromSnapshots(data.Training, c.Settings).Moments()
			}
		})
	default:
		if model, err = c.Model(); err == nil {
			moments, measuring = model.Moments()
		}
	}
	if err != nil {
		return model, nil, err
	}
	return model, moments, measuring
}
