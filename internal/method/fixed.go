package method

import (
	"fmt"

	"bfkit/baselines"
	"bfkit/spiked"
)

func delayAndSum(_ *Model, q request) (*design, error) {
	return &design{covariance: baselines.Modes{Floor: 1}, steering: q.a}, nil
}

// shrunk is the spiked beamformer, whose precision matrix is I + Σ w_i e_i e_iᴴ.
func shrunk(m *Model, q request) (*design, error) {
	reference := q.bulk.Quiet()
	if q.NoiseReference == "mean" {
		reference = 1
	}
	w, signal := q.spikes.Shrinkage(q.a, spiked.Signal(q.Signal), reference)
	values := make([]float64, len(w))
	for i := range w {
		values[i] = 1 / (1 + w[i])
	}
	return &design{
		covariance: baselines.Modes{Values: values, Vectors: q.spikes.Eigenvectors, Floor: 1},
		steering:   q.a,
		Beam:       Beam{Shrinkage: w, Signal: string(signal)},
	}, nil
}

func oracle(_ *Model, q request) (*design, error) {
	if len(q.Truth.Signal) != q.space.sensors {
		return nil, fmt.Errorf("the truth has %d sensors, but the data have %d", len(q.Truth.Signal), q.space.sensors)
	}
	modes, err := baselines.Decompose(q.space.matrix(q.Truth.Interference))
	return &design{covariance: modes, steering: q.space.vector(q.Truth.Signal)}, err
}
