package capture

import (
	"fmt"
	"io"

	"bfkit/io/input"
	"bfkit/io/internal/flac"
	"bfkit/io/internal/sample"
)

func openFLAC(in *input.File, _ Options) (*array, error) {
	f, err := flac.NewReader(in)
	if err != nil {
		return nil, err
	}
	p := pipePayload(f, max(f.Frames*int64(f.Channels*f.Width), -1))
	p.decodeAgain(in, func(file *input.File) (io.Reader, error) { return flac.NewReader(file) })
	a, err := newInterleaved(formatFLAC, f.Channels, sample.Type{Kind: sample.Int, Size: f.Width, PCM: true}, p)
	if err != nil {
		return nil, err
	}
	a.rate, a.typeName = float64(f.Rate), fmt.Sprintf("int%d PCM", f.Bits)
	return a, nil
}
