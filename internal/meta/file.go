package meta

import (
	"fmt"
	"slices"

	"bfkit/internal/sys/console"
	"bfkit/io/stage"
)

// Check returns an error unless m agrees with the file that it came from.
func (m Meta) Check(name string, file *stage.Reader) error {
	at := slices.IndexFunc(file.Members, func(member stage.Member) bool { return member.Name == "scatter" || member.Name == "weights" })
	if at < 0 {
		return Damaged(name, fmt.Errorf("it lacks the arrays of a %s file", m.Kind))
	}
	if err := m.Cube.check(m.Sensors); err != nil {
		return Damaged(name, err)
	}
	shape, c := file.Members[at].Shape, m.Capture
	switch {
	case len(shape) == 0 || m.Sensors < 1 || shape[len(shape)-1] != m.Sensors:
		return Damaged(name, fmt.Errorf("its meta says %s, but its member %s has shape %v", console.Plural(m.Sensors, "sensor"), file.Members[at].Name, shape))
	case m.Gridded() != (m.Bins > 0) || c.Block < 0 || c.FFT < 0 || c.FFT%2 != 0 || c.FFT > MaxFFT,
		m.Cube == nil && m.Bins > max(1, c.FFT) || m.Cube != nil && m.Bins != m.Cube.Ranges || (c.FirstBin < -c.FFT/2 || c.FirstBin > c.FFT/2) && c.Band == nil:
		return Damaged(name, fmt.Errorf("its meta has blocks of %d, and %d bins from bin %d of a transform of %d points", c.Block, m.Bins, c.FirstBin, c.FFT))
	case c.Stored != 0 && len(c.Picked) != m.Cube.Antennas(m.Sensors) || slices.ContainsFunc(c.Picked, func(at int) bool { return at < 0 || at >= c.Stored }):
		return Damaged(name, fmt.Errorf("its meta picks the sensors %s from %d", console.Few(c.Picked), c.Stored))
	}
	return nil
}

// Close ends a stage file with m and the members that have no leading axes.
func (m Meta) Close(file *stage.Writer, shared []stage.Array) error {
	m.Shared = nil
	for _, a := range shared {
		m.Shared = append(m.Shared, a.Name)
	}
	text, err := m.Text()
	if err != nil {
		return err
	}
	return file.Close(text, shared...)
}
