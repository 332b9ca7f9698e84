package capture

import (
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"

	"bfkit/io/input"
)

// Load reads the whole of the capture at path into memory, one snapshot a row.
// For a capture that may be larger than memory, use Open.
func Load(path string, o Options) (*mat.CDense, Info, error) {
	in, err := input.Open(path)
	if err != nil {
		return nil, Info{}, err
	}
	defer in.Close()
	r, err := Open(in, o)
	if err != nil {
		return nil, Info{}, err
	}
	defer r.Close()
	var all []complex128
	for piece := make([]complex128, max(1, batch/r.Sensors)*r.Sensors); ; {
		rows, err := r.Read(piece)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, Info{}, err
		}
		all = append(all, piece[:rows*r.Sensors]...)
	}
	if len(all) == 0 {
		return nil, Info{}, fmt.Errorf("%s: the capture has no snapshots", in.Name)
	}
	info := r.Info
	info.Snapshots = len(all) / r.Sensors
	return mat.NewCDense(info.Snapshots, r.Sensors, all), info, nil
}
