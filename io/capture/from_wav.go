package capture

import (
	"io"
	"slices"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/internal/riff"
	"bfkit/io/internal/sample"
	"bfkit/io/wav"
)

func openWAV(in *input.File, _ Options) (*array, error) {
	head := slices.Clone(in.Peek(headSize))
	a, err := wavSamples(in)
	if err == nil {
		a.start = riff.Start(head, int(a.rate))
	}
	return a, err
}

func wavSamples(in *input.File) (*array, error) {
	if !in.Seekable() {
		return openWAVRun(in)
	}
	file, err := in.Section()
	if err != nil {
		return nil, err
	}
	open := func() (*wav.Reader, error) {
		return wav.NewReader(io.NewSectionReader(file, 0, file.Size()), file.Size())
	}
	w, err := open()
	if err != nil {
		return nil, err
	}
	if several, err := holdsAnotherWAV(file, w); err != nil {
		return nil, err
	} else if several {
		return openWAVRun(in)
	}
	p := &payload{size: w.Size, stream: func() (io.Reader, error) { return open() }}
	if w.Offset >= 0 {
		held := file.Size() - w.Offset
		if w.Size > held {
			return nil, p.checkSize(held)
		}
		if w.Size >= 0 {
			held = w.Size
		}
		p = sectionPayload(io.NewSectionReader(file, w.Offset, held))
	}
	a, err := wavArray(w, p)
	// Taggers append a little. More is the mark of a header that was not updated.
	const maxTag = 1 << 10
	if err == nil && w.End >= 0 && file.Size() > w.End+maxTag {
		a.warn("%d trailing bytes are ignored; if the recorder stopped abruptly they are samples, which `sox --ignore-length` recovers", file.Size()-w.End)
	}
	return a, err
}

func wavArray(w *wav.Reader, p *payload) (*array, error) {
	t := sample.Type{Kind: sample.Int, Size: w.Bits / 8, PCM: true}
	switch {
	case w.Float:
		t.Kind, t.PCM = sample.Float, false
	case w.Bits == 8:
		t.Kind = sample.Uint
	}
	a, err := newInterleaved(string(WAV), w.Channels, t, p)
	if err != nil {
		return nil, fault.WithHint(err, "rewrite it with whole frames: sox in.wav out.wav")
	}
	if a.rate = float64(w.Rate); t.PCM {
		a.typeName += " PCM"
	}
	if w.Ambisonic {
		a.source = "Ambisonic B-format"
	}
	return a, nil
}
