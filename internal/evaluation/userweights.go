package evaluation

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/cells"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/sys/fault"
)

// userWeights is a user's file of weights. It is held whole, since cells are scored out of order.
type userWeights struct {
	name         string
	blocks, bins int // 1 serves for all
	cells        []*mat.CDense
}

// userNames returns the names of users' files in a report. One named like a method gets a "./".
func userNames(paths []string) []string {
	names := slices.Clone(paths)
	for i, name := range names {
		if _, taken := beam.Lookup(name); taken || name == results.Printed {
			names[i] = "./" + name
		}
	}
	return names
}

func readUserWeights(paths []string, s *cells.Source) ([]userWeights, error) {
	all := make([]userWeights, len(paths))
	for i, path := range paths {
		if err := all[i].read(path, s); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (o *userWeights) read(path string, s *cells.Source) error {
	f, err := cells.OpenWeights("--weights", path)
	if err != nil {
		return err
	}
	defer f.Close()
	o.name, o.blocks, o.bins = f.Name, max(1, f.Meta.Blocks), max(1, f.Meta.Bins)
	made, here := f.Meta.Capture, s.Options.Capture
	if made.FFT > 0 && (made.FFT != here.FFT || made.FirstBin != here.FirstBin || f.Meta.Bins != s.Options.Bins) || o.blocks > 1 && made.Block != here.Block {
		return fault.WithHint(fmt.Errorf("%s was made for other blocks or bins than %s is cut into", f.Name, s.Name),
			"give the --block, --fft and --band that `bfkit info` shows for the weights")
	}
	if err := f.CheckScored(s); err != nil {
		return err
	}
	for i := range o.blocks * o.bins {
		beams, steering, err := f.Next(s)
		if err != nil {
			return err
		}
		for bin := i; i < o.bins && bin < len(s.Options.Views); bin += o.bins {
			f.WarnOfOtherLooks(s, s.Options.Views[bin], steering)
		}
		o.cells = append(o.cells, beams)
	}
	return nil
}

// at returns the beams for a cell of the named capture, one a row and look.
func (o userWeights) at(c *cells.Cell, capture string) (*mat.CDense, error) {
	if o.blocks > 1 && c.Outer >= o.blocks {
		return nil, fmt.Errorf("%s has weights for %d blocks, but %s has more", o.name, o.blocks, capture)
	}
	beams := o.cells[c.Outer%o.blocks*o.bins+c.Inner%o.bins]
	if n, _ := beams.Dims(); n != len(c.Looks) {
		return nil, fault.WithHint(fmt.Errorf("the number of beams in %s is %d, but the number of looks is %d", o.name, n, len(c.Looks)),
			"give one --look or steering vector for each beam, in the same order")
	}
	return beams, nil
}
