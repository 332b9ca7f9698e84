package cells

import (
	"cmp"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
	"bfkit/io/stage"
	"bfkit/scatter"
)

// openStored refuses flags that come too late for a stage file, and a meta that
// does not describe its arrays. The array is now g.
func (s *Source) openStored(f options.Flags, g meta.Geometry) (options.Layout, error) {
	l := options.LayoutOf(s.carried)
	l.Geometry = g
	if flag := cmp.Or(f.CaptureFlag, f.ScatterFlag); flag != "" {
		return l, fault.WithHint(fault.Usagef("%s acts on a capture, but %s is a %s file", flag, s.Name, s.Kind),
			"give %s to the command that reads the capture", flag)
	}
	if err := cmp.Or(s.carried.Check(s.Name, s.stored), guardOrigin(s.carried, f.Capture.Outputs)); err != nil {
		return l, err
	}
	// The carrier and the sign of the phase say which bins a band on the air stands for.
	if len(l.Capture.Band) == 2 && (f.Array.Frequency != 0 || f.Array.Conjugate) {
		if again, err := l.WithBins(s.Name); err != nil || again.Capture.FirstBin != l.Capture.FirstBin || again.Bins != l.Bins {
			s.Log.Warn("late-band", "its bins were picked without this --frequency or --conjugate, and are not those of --band; give the flag to the command that reads the capture")
		}
	}
	s.reader = &storedReader{source: s}
	return l, nil
}

// storedReader gives the cells of a scatter or spikes file.
type storedReader struct {
	source *Source
	given  int
}

func (r *storedReader) next() (*Cell, error) {
	s := r.source
	if r.given == s.count() {
		return nil, io.EOF
	}
	members, err := s.stored.Next()
	inner := len(s.Options.Views)
	cell := &Cell{Outer: r.given / inner, Inner: r.given % inner, content: storedCell{s, members}}
	r.given++
	return cell, err
}

// storedCell is the content of one of them.
type storedCell struct {
	source  *Source
	members stage.Cell
}

func (c storedCell) snapshots() (*mat.CDense, error) { return nil, noSnapshots(c.source.Kind) }

func noSnapshots(kind meta.Kind) error {
	return fault.WithHint(fmt.Errorf("%w: a %s file holds no snapshots", beam.ErrCannotRun, kind), "give the capture itself")
}

func (c storedCell) model(settings beam.Settings) (*beam.Model, error) {
	model, err := c.scatterModel(settings)
	if err != nil {
		return nil, err
	}
	moments, err := meta.ReadMoments(c.members, c.source.Options.Sensors)
	if err != nil {
		return nil, brokenFile{err}
	}
	model.UseMoments(func() (*beam.Moments, error) { return moments, nil })
	return model, nil
}

func (c storedCell) scatterModel(settings beam.Settings) (*beam.Model, error) {
	s, n := c.source, c.source.Options.Sensors
	r, err := meta.ReadScatter(c.members, n)
	if err != nil {
		return nil, brokenFile{err}
	}
	if s.carried.Capture.Covariance {
		r.Snapshots = s.carried.Snapshots
	}
	if len(r.Dead) == n || r.Snapshots < 1 {
		return nil, scatter.ErrNoData
	}
	if s.Kind == meta.Scatter || s.Options.RedoSpikes {
		return beam.FromScatter(r, settings), nil
	}
	spikes, err := meta.ReadSpikes(c.members, n)
	if err != nil {
		return nil, brokenFile{err}
	}
	if spikes.Noise == 0 { // the spikes stage failed in this cell
		return beam.FromScatter(r, settings), nil
	}
	return beam.FromSpikes(r, spikes, settings), nil
}

// HasMoments reports whether the cell's input has snapshots, or their moments.
func (c *Cell) HasMoments() bool {
	if stored, ok := c.content.(storedCell); ok {
		_, found := stored.members.Get("covariance")
		return found
	}
	return !c.source.Options.Capture.Covariance
}

// brokenFile is the fault of a whole stage file, and not just of the cell that shows it.
type brokenFile struct{ error }
