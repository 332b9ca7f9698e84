package cube

import (
	"math"
	"slices"

	"bfkit/internal/linalg"
)

// Lanes is the number of receivers that a capture card of four lanes interleaves.
const Lanes = 4

// LooksFourLane reports whether FMCW samples that were read as a capture card's two
// lanes (receiver after receiver, each as I I Q Q) were stored as four (sample after
// sample, each as four Is and four Qs). Every Lanes sensors of f must be one chirp.
//
// The two files are of one size, but the wrong reading splits each beat among several
// bins, and so has the greater entropy.
func LooksFourLane(f *Frame) bool {
	const fewestChirps, mostChirps = 8, 64
	n, chirps := f.Ranges, min(mostChirps, f.Pulses*f.Sensors/Lanes)
	two := f.Data[:chirps*Lanes*n]
	if chirps < fewestChirps {
		return false
	}
	stored := func(i int) float64 {
		v := two[i/4*2+i%2]
		return [2]float64{real(v), imag(v)}[i/2%2]
	}
	four := make([]complex128, len(two))
	for i := range four {
		chirp, lane, sample := i/n/Lanes, i/n%Lanes, i%n
		at := 2*Lanes*(chirp*n+sample) + lane
		four[i] = complex(stored(at), stored(at+Lanes))
	}
	// In noise alone, the difference has a standard deviation under 4·√(n/chirps).
	return entropy(two, n)-entropy(four, n) > 20*math.Sqrt(float64(n)/float64(chirps))
}

// entropy returns Σ log det R_k for echoes of n samples, where R_k is the covariance
// of the receivers in range bin k, loaded 100 dB under the mean.
func entropy(echoes []complex128, n int) (sum float64) {
	chirps, loading := len(echoes)/n/Lanes, math.Sqrt(1e-10*linalg.Energy(echoes))
	f := &Frame{Shape: Shape{chirps, Lanes, n}, Data: slices.Clone(echoes)}
	FMCW(n, Hann, false).Compress(f)
	x, weights := linalg.NewBlock[complex128](chirps+Lanes, Lanes), slices.Repeat([]float64{1}, chirps+Lanes)
	defer x.Release()
	for k := range n {
		for j, snapshot := range slices.Collect(slices.Chunk(f.AppendSnapshots(nil, k, 1), Lanes)) {
			copy(x.Fill(j), snapshot)
		}
		for lane := range Lanes {
			row := x.Fill(chirps + lane)
			clear(row)
			row[lane] = complex(loading, 0)
		}
		r := linalg.NewTriangle[complex128](Lanes)
		if r.AddGram(x, weights); r.Factor() != nil {
			sum = math.NaN()
		}
		for _, pivot := range r.Diagonal() {
			sum += 2 * math.Log(pivot)
		}
		r.Release()
	}
	return sum
}
