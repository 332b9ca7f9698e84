package command

import (
	"encoding/binary"
	"io"
	"math"
	"slices"

	"bfkit/internal/detect"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/linalg"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/parallel"
	"bfkit/io/stage"
)

// SimulateEchoes draws the frames of a scene: as a capture card's file if it has
// a profile, as bare samples if it has a pulse, and otherwise as a cube file.
func SimulateEchoes(s options.EchoScene, seed uint64, out Output) error {
	if s.Profile != nil {
		card := cardWriter{out: out, scene: s}
		return eachDrawn(s, seed, card.add)
	}
	file := newCubeWriter(out, meta.Cube, s.Pulses)
	defer file.discard()
	file.real = s.Real
	ranges := make([]float64, s.Ranges)
	for r := range ranges {
		ranges[r] = s.Layout.RangeAt(r)
	}
	m, shared := echoMeta(s, meta.Cube), append([]stage.Array{meta.Reals("ranges", ranges)}, meta.SpreadMembers(cube.Spread{})...)
	if err := file.begin(m, shared); err != nil {
		return err
	}
	if err := eachDrawn(s, seed, file.add); err != nil {
		return err
	}
	return file.close(m, shared)
}

func echoMeta(s options.EchoScene, kind meta.Kind) meta.Meta {
	m := meta.Meta{FormatVersion: stage.Version, Kind: kind, Snapshots: s.Frames * s.Pulses, Blocks: s.Frames}
	s.Layout.Record(&m)
	return m
}

func eachDrawn(s options.EchoScene, seed uint64, emit func(*cube.Frame) error) error {
	progress, frame := console.StartProgress("frames", s.Frames), -1
	defer progress.Done()
	return parallel.Ordered(func() (int, error) {
		if frame++; frame == s.Frames {
			return 0, io.EOF
		}
		return frame, nil
	}, func(frame int) (*cube.Frame, error) { return s.Draw(seed, uint64(frame)), nil }, func(f *cube.Frame) error {
		defer f.Release()
		progress.Add(1)
		return emit(f)
	})
}

// cardWriter writes frames as a DCA1000 card of two lanes stores them.
type cardWriter struct {
	out   io.Writer
	scene options.EchoScene
	gain  float64
	bytes []byte
}

func (w *cardWriter) add(f *cube.Frame) error {
	p := w.scene.Profile
	full := math.Ldexp(1, p.Bits-1)
	if w.gain == 0 { // the first frame's rms is 24 dB under full scale, so that clipping is rare
		w.gain = full / 16 / math.Sqrt(linalg.Energy(f.Data)/float64(len(f.Data)))
	}
	w.bytes = w.bytes[:0]
	put := func(values []complex128, part func(complex128) float64) {
		for _, v := range values {
			number := int(max(-full, min(full-1, math.Round(w.gain*part(v)))))
			w.bytes = binary.LittleEndian.AppendUint16(w.bytes, uint16(number&(1<<p.Bits-1)))
		}
	}
	numbers := slices.Sorted(slices.Values(p.Transmitters))
	for pulse := range f.Pulses {
		for _, transmitter := range p.Transmitters {
			for receiver := range p.Receivers {
				for two := range slices.Chunk(f.Echo(pulse, slices.Index(numbers, transmitter)*len(p.Receivers)+receiver), 2) {
					if put(two, func(v complex128) float64 { return real(v) }); !p.Real {
						put(two, func(v complex128) float64 { return imag(v) })
					}
				}
			}
		}
	}
	_, err := w.out.Write(w.bytes)
	return err
}

// WriteEchoTruth writes the targets of each frame of a scene, as detect lists those that it finds.
func WriteEchoTruth(s options.EchoScene, out Output) error {
	tables := newTargetTables(s.Layout, []Output{out})
	var targets []detect.Target
	for _, t := range s.Targets {
		targets = append(targets, detect.Target{Range: t.Range, Doppler: t.Doppler, Direction: t.Direction, SNR: t.SNR, Statistic: math.NaN()})
	}
	for frame := range s.Frames {
		if err := tables.add(frame, targets); err != nil {
			return err
		}
	}
	return tables.close(echoMeta(s, meta.Targets))
}
