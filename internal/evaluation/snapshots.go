package evaluation

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/evaluation/results"
)

// Snapshots scores the methods toward one look, on the rows of x as a single cell.
func Snapshots(x *mat.CDense, settings beam.Settings, look beam.Look, c Config) ([]results.Score, error) {
	s, err := score(cell{frequency: math.NaN(), model: beam.FromSnapshots(x, settings), snapshots: x, settings: settings, looks: []beam.Look{look}}, c)
	if err != nil {
		return nil, err
	}
	t := newTotals(c, make([]results.Look, 1), false)
	t.add(s)
	return t.capture("").Looks[0].Scores, nil
}
