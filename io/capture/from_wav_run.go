package capture

import (
	"cmp"
	"fmt"
	"io"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/internal/riff"
	"bfkit/io/wav"
)

// wavRun reads the samples of one WAV file, or of several that were run together.
type wavRun struct {
	files   *riff.Splitter
	first   *wav.Reader
	current *wav.Reader // nil after the last
	number  int
	held    int64 // the bytes read of the current file
}

func newWAVRun(r io.Reader) (_ *wavRun, err error) {
	run := &wavRun{files: riff.NewSplitter(r), number: 1}
	run.first, err = wav.NewReader(run.files, -1)
	run.current = run.first
	return run, err
}

// openWAVRun opens a pipe, on which another file may always follow, or a file in
// which one does. So the first header does not give the length.
func openWAVRun(in *input.File) (*array, error) {
	run, err := newWAVRun(in)
	if err != nil {
		return nil, err
	}
	p := pipePayload(run, -1)
	p.decodeAgain(in, func(file *input.File) (io.Reader, error) { return newWAVRun(file) })
	return wavArray(run.first, p)
}

// holdsAnotherWAV reports whether a header follows the samples of the first file, or
// lies among them if they were streamed and so run to the end.
func holdsAnotherWAV(file *io.SectionReader, first *wav.Reader) (bool, error) {
	from := int64(0)
	if first.Offset >= 0 && first.Size >= 0 {
		from = min(first.Offset+first.Size, file.Size()) - 1 // a header at the very start would be taken for the first
	}
	return riff.NewSplitter(io.NewSectionReader(file, from, file.Size()-from)).Next()
}

func (r *wavRun) Read(p []byte) (n int, err error) {
	for r.current != nil && n == 0 && err == nil && len(p) > 0 {
		n, err = r.current.Read(p)
		if r.held += int64(n); err == io.EOF {
			err = r.next()
		}
	}
	if n == 0 && r.current == nil && err == nil {
		err = io.EOF
	}
	return n, err
}

// next checks the length of the file that has ended, and starts on any other.
func (r *wavRun) next() error {
	ended := payload{size: r.current.Size, unit: int64(r.first.Channels * r.first.Bits / 8)}
	if err := cmp.Or(ended.checkSize(r.held), ended.checkWhole(r.held)); err != nil {
		return err
	}
	more, err := r.files.Next()
	if r.current, r.held, r.number = nil, 0, r.number+1; !more {
		return err
	}
	w, err := wav.NewReader(r.files, -1)
	if err != nil {
		return fmt.Errorf("WAV file %d of those run together: %w", r.number, err)
	}
	if describeWAV(w) != describeWAV(r.first) {
		return fault.WithHint(fmt.Errorf("WAV file %d of those run together has %s, but the first has %s", r.number, describeWAV(w), describeWAV(r.first)),
			"name the files, with --join time or --join sensors")
	}
	r.current = w
	return nil
}

func describeWAV(w *wav.Reader) string {
	kind := "integers"
	if w.Float {
		kind = "floats"
	}
	return fmt.Sprintf("%d × %d-bit %s at %d Hz", w.Channels, w.Bits, kind, w.Rate)
}
