package cells

import (
	"cmp"

	"bfkit/beam"
	"bfkit/internal/sys/parallel"
)

// Moments returns the cell's model and its moments, which are nil if the input has none.
// A lone cell in memory has them measured beside its scatter, since neither keeps every core busy.
func (c *Cell) Moments() (model *beam.Model, moments *beam.Moments, err error) {
	if data, ok := c.content.(samples); ok && !data.streamed() && !c.source.Options.Gridded() {
		var measuring error
		parallel.For(2, func(task int) {
			if task == 0 {
				model, err = c.Model()
			} else {
				moments, measuring = beam.FromSnapshots(data.Training, c.Settings).Moments()
			}
		})
		return model, moments, cmp.Or(err, measuring)
	}
	if model, err = c.Model(); err == nil {
		moments, err = model.Moments()
	}
	return model, moments, err
}
