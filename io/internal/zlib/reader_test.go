package zlib

import (
	"bytes"
	standard "compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"testing"
	"testing/iotest"
)

// samples returns data that between them need every kind of block, word and match.
func samples(size int) map[string][]byte {
	rng := rand.New(rand.NewPCG(1, 2))
	all := map[string][]byte{"empty": nil, "short": []byte("one ping, one ping only"), "silence": make([]byte, size)}
	for len(all["capture"]) < size {
		all["capture"] = binary.LittleEndian.AppendUint32(all["capture"], math.Float32bits(float32(math.Round(300*rng.NormFloat64()))))
		all["noise"] = binary.LittleEndian.AppendUint32(all["noise"], rng.Uint32())
		all["skewed"] = append(all["skewed"], byte(2*rng.ExpFloat64()), byte(9*rng.ExpFloat64()))
	}
	echoes := bytes.Clone(all["noise"][:min(size, history)])
	for len(echoes) < size {
		distance := min(1<<rng.IntN(16)+rng.IntN(3)*rng.IntN(len(echoes))/2, history)
		for range rng.IntN(300) {
			echoes = append(echoes, echoes[len(echoes)-distance])
		}
	}
	all["echoes"] = echoes
	return all
}

func compress(t testing.TB, data []byte, level int) []byte {
	var stream bytes.Buffer
	w, err := standard.NewWriterLevel(&stream, level)
	if err == nil {
		_, err = w.Write(data)
	}
	if err = errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return stream.Bytes()
}

func (r *Reader) all(source io.Reader) ([]byte, error) {
	r.Reset(source)
	return io.ReadAll(r)
}

func TestUndoesCompression(t *testing.T) {
	var r Reader
	for name, data := range samples(300_000) {
		for _, level := range []int{standard.NoCompression, standard.HuffmanOnly, 1, 6} {
			stream := compress(t, data, level)
			for _, source := range []io.Reader{bytes.NewReader(stream), iotest.OneByteReader(bytes.NewReader(stream)), iotest.DataErrReader(bytes.NewReader(stream))} {
				if got, err := r.all(source); err != nil || !bytes.Equal(got, data) {
					t.Errorf("%s at level %d: %d bytes of %d, error %v", name, level, len(got), len(data), err)
				}
			}
		}
	}
}

func TestDamageIsNeverMisread(t *testing.T) {
	var r Reader
	for name, data := range samples(400) {
		for _, level := range []int{standard.NoCompression, 6} {
			stream := compress(t, data, level)
			for i := range stream {
				if got, err := r.all(bytes.NewReader(stream[:i])); !errors.Is(err, io.ErrUnexpectedEOF) || !bytes.HasPrefix(data, got) {
					t.Fatalf("%s cut at byte %d: error %v", name, i, err)
				}
				flipped := bytes.Clone(stream)
				flipped[i] ^= 1 << (i % 8)
				if got, err := r.all(bytes.NewReader(flipped)); err == nil && !bytes.Equal(got, data) {
					t.Fatalf("%s is misread with a bit of byte %d flipped", name, i)
				}
			}
		}
	}
}

func TestPassesOnTheErrorOfItsSource(t *testing.T) {
	stream, failure := compress(t, samples(9000)["noise"], 6), errors.New("the disk failed")
	if _, err := new(Reader).all(io.MultiReader(bytes.NewReader(stream[:5000]), iotest.ErrReader(failure))); err != failure {
		t.Errorf("error %v", err)
	}
}

// FuzzReader checks that what the standard library decodes is decoded alike.
func FuzzReader(f *testing.F) {
	for _, data := range samples(400) {
		f.Add(compress(f, data, standard.NoCompression))
		f.Add(compress(f, data, 6))
	}
	var r Reader
	f.Fuzz(func(t *testing.T, stream []byte) {
		got, err := r.all(bytes.NewReader(stream))
		other, otherErr := standard.NewReader(bytes.NewReader(stream))
		if otherErr != nil || err == errHeader { // it takes an empty preset dictionary
			return
		}
		want, otherErr := io.ReadAll(other)
		both := min(len(got), len(want))
		if !bytes.Equal(got[:both], want[:both]) || otherErr == nil && (err != nil || len(got) != len(want)) {
			t.Errorf("%d bytes and error %v, against %d and %v", len(got), err, len(want), otherErr)
		}
	})
}

func BenchmarkCapture(b *testing.B) {
	data := samples(1 << 20)["capture"]
	stream := compress(b, data, 4)
	var r Reader
	for name, open := range map[string]func() (io.Reader, error){
		"ours":     func() (io.Reader, error) { r.Reset(bytes.NewReader(stream)); return &r, nil },
		"standard": func() (io.Reader, error) { return standard.NewReader(bytes.NewReader(stream)) },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				source, err := open()
				if err == nil {
					_, err = io.Copy(io.Discard, source)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
