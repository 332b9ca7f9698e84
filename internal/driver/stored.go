package driver

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/method"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
	"bfkit/scatter"
	"bfkit/spiked"
)

// anyLength stands for an axis whose length is not fixed.
const anyLength = -1

// members takes arrays from a stored cell, and keeps the first fault it meets.
type members struct {
	cell stage.Cell
	err  error
}

// get returns an array of the given type and shape, with finite values.
func (m *members) get(name string, kind stage.Type, shape ...int) stage.Array {
	a, found := m.cell.Get(name)
	fits := slices.EqualFunc(a.Shape, shape, func(got, want int) bool { return got == want || want == anyLength })
	typed := map[stage.Type]bool{stage.Complex: a.Complex != nil, stage.Real: a.Real != nil, stage.Int: a.Int != nil}[kind]
	switch {
	case m.err != nil:
	case !found:
		m.err = fmt.Errorf("it has no member %s", name)
	case !fits || !typed && !slices.Contains(a.Shape, 0):
		m.err = fmt.Errorf("its member %s, of shape %v, is not the %s array of shape %v that its meta implies", name, a.Shape, kind, shape)
	case slices.ContainsFunc(a.Complex, notFinite) || slices.ContainsFunc(a.Real, func(v float64) bool { return math.IsNaN(v - v) }):
		m.err = fmt.Errorf("its member %s holds NaN or infinity", name)
	}
	return a
}

// checkStored refuses flags that come too late for a stage file, and a meta
// that does not describe its arrays.
func (s *Source) checkStored() error {
	for _, flag := range []string{s.request.CaptureFlag, s.request.ScatterFlag} {
		if flag != "" {
			return fault.WithHint(fault.Usagef("%s acts on a capture, but %s is a %s file", flag, s.Name, s.Kind),
				"give %s to the command that reads the capture", flag)
		}
	}
	return s.Meta.checkAgainst(s.Name, s.stored)
}

// checkAgainst returns an error unless m agrees with the file that it came from.
func (m *Meta) checkAgainst(name string, file *stage.Reader) error {
	at := slices.IndexFunc(file.Members, func(member stage.Member) bool { return member.Name == "scatter" || member.Name == "weights" })
	if at < 0 {
		return damaged(name, fmt.Errorf("it lacks the arrays of a %s file", m.Kind))
	}
	shape, c := file.Members[at].Shape, m.Capture
	switch {
	case len(shape) == 0 || m.Sensors < 1 || shape[len(shape)-1] != m.Sensors:
		return damaged(name, fmt.Errorf("its meta says %s, but its member %s has shape %v", console.Plural(m.Sensors, "sensor"), file.Members[at].Name, shape))
	case m.gridded() != (m.Bins > 0) || c.Block < 0 || c.FFT < 0 || c.FFT%2 != 0 || c.FFT > MaxFFT,
		m.Bins > max(1, c.FFT) || c.FirstBin < -c.FFT/2 || c.FirstBin > c.FFT/2:
		return damaged(name, fmt.Errorf("its meta has blocks of %d, and %d bins from bin %d of a transform of %d points", c.Block, m.Bins, c.FirstBin, c.FFT))
	case c.Stored != 0 && len(c.Picked) != m.Sensors || slices.ContainsFunc(c.Picked, func(at int) bool { return at < 0 || at >= c.Stored }):
		return damaged(name, fmt.Errorf("its meta picks the sensors %s from %d", some(c.Picked), c.Stored))
	}
	return nil
}

// storedModel rebuilds the model of a cell of a scatter or spikes file.
func (s *Source) storedModel(cell stage.Cell, settings method.Settings) (*method.Model, error) {
	n, m := s.Meta.Sensors, &members{cell: cell}
	z, u := m.get("scatter", stage.Complex, n, n), m.get("u", stage.Real, anyLength)
	tau, gamma := m.get("tau", stage.Real, len(u.Real)), m.get("gamma", stage.Real)
	if m.err != nil {
		return nil, brokenFile{m.err}
	}
	r := &scatter.Result{Scatter: mat.NewCDense(n, n, z.Complex), U: u.Real, Tau: tau.Real, Gamma: gamma.Real[0]}
	for i := range n {
		if r.Scatter.At(i, i) == 0 {
			r.Dead = append(r.Dead, i)
		}
	}
	for _, weight := range r.U {
		if weight != 0 {
			r.Snapshots++
		}
	}
	if s.Meta.Capture.Covariance {
		r.Snapshots = s.Meta.Snapshots
	}
	if len(r.Dead) == n || r.Snapshots < 1 {
		return nil, scatter.ErrNoData
	}
	if s.Kind == Scatter || s.redoSpikes {
		return method.FromScatter(r, settings), nil
	}
	sp, err := storedSpikes(m, n)
	if err != nil {
		return nil, brokenFile{err}
	}
	if sp.Noise == 0 { // the spikes stage failed in this cell
		return method.FromScatter(r, settings), nil
	}
	return method.FromSpikes(r, sp, settings), nil
}

// storedSpikes reads the spikes of a cell, without the padding that evens out the cells of a file.
func storedSpikes(m *members, sensors int) (*spiked.Spikes, error) {
	t := m.get("t", stage.Real, anyLength).Real
	s, vectors := m.get("s", stage.Real, len(t)).Real, m.get("eigenvectors", stage.Complex, sensors, len(t)).Complex
	sources, noise, edge := m.get("sources", stage.Int), m.get("noise", stage.Real), m.get("edge", stage.Real)
	eigenvalues := m.get("eigenvalues", stage.Real, sensors).Real
	if m.err != nil {
		return nil, m.err
	}
	count := int(sources.Int[0])
	if count < 0 || count > min(len(t), sensors) {
		return nil, fmt.Errorf("it counts %d sources, but holds %d", count, len(t))
	}
	sp := &spiked.Spikes{T: t[:count], S: s[:count], Noise: noise.Real[0], Edge: edge.Real[0], Eigenvalues: eigenvalues}
	if count > 0 {
		sp.Eigenvectors = mat.NewCDense(sensors, count, nil)
		sp.Eigenvectors.Copy(mat.NewCDense(sensors, len(t), vectors).Slice(0, sensors, 0, count))
	}
	return sp, nil
}

// brokenFile is the fault of a whole stage file, and not just of the cell that shows it.
type brokenFile struct{ error }
