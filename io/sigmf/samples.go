package sigmf

import (
	"errors"
	"fmt"
	"io"
	"sort"
)

// Samples returns the samples of a dataset, without the header and trailing
// bytes that m declares. One sample of every channel takes frame bytes.
func (m Meta) Samples(dataset *io.SectionReader, frame int64) (*io.SectionReader, error) {
	size := dataset.Size() - m.trailing
	if size < 0 {
		return nil, fmt.Errorf("the dataset is cut short: it has fewer than its %d trailing bytes", m.trailing)
	}
	j := joined{dataset: dataset, pieces: []piece{{}}}
	for _, h := range m.headers {
		if size -= h.size; size < 0 || h.sample > size/frame {
			return nil, fmt.Errorf("the dataset is cut short: it ends before the %d header bytes at sample %d do", h.size, h.sample)
		}
		last := j.pieces[len(j.pieces)-1]
		if h.sample*frame < last.start {
			return nil, errors.New("the SigMF captures are not in the order of their samples")
		}
		j.pieces = append(j.pieces, piece{start: h.sample * frame, skipped: last.skipped + h.size})
	}
	return io.NewSectionReader(j, 0, size), nil
}

// joined is a dataset with its headers left out.
type joined struct {
	dataset io.ReaderAt
	pieces  []piece
}

// piece is the samples from byte start on, which lie skipped bytes further on
// in the dataset.
type piece struct{ start, skipped int64 }

func (j joined) ReadAt(p []byte, offset int64) (int, error) {
	done := 0
	for done < len(p) {
		next := sort.Search(len(j.pieces), func(i int) bool { return j.pieces[i].start > offset })
		part := p[done:]
		if next < len(j.pieces) {
			part = part[:min(int64(len(part)), j.pieces[next].start-offset)]
		}
		n, err := j.dataset.ReadAt(part, offset+j.pieces[next-1].skipped)
		if done, offset = done+n, offset+int64(n); n < len(part) {
			return done, err
		}
	}
	return done, nil
}
