package cube

import "math"

// Window names a taper.
type Window string

// The windows.
const (
	Hann     Window = "hann"
	Hamming  Window = "hamming"
	Blackman Window = "blackman"
	NoWindow Window = "none"
)

// cosines holds the terms c of each window, w(t) = Σ c_k·cos(2πkt) for t from 0 to 1.
var cosines = map[Window][]float64{
	Hann: {0.5, -0.5}, Hamming: {0.54, -0.46}, Blackman: {0.42, -0.5, 0.08}, NoWindow: {1},
}

// periodic returns the window at t = i/n, as is usual before a transform.
func (w Window) periodic(n int) []float64 { return w.sample(n, 0) }

// centred returns the window at t = (i + ½)/n, which gives no value a weight of 0.
func (w Window) centred(n int) []float64 { return w.sample(n, 0.5) }

func (w Window) sample(n int, offset float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		for k, c := range cosines[w] {
			values[i] += c * math.Cos(2*math.Pi*float64(k)*(float64(i)+offset)/float64(n))
		}
	}
	return values
}
