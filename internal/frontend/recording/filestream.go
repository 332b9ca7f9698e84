package recording

import (
	"cmp"
	"errors"
	"io"
	"os"

	"bfkit/io/capture"
)

// fileStream is a file that is open only while it is being read.
type fileStream struct {
	file
	options    capture.Options
	first, end int
	spool      bool // copy a pipe to scratch space, so that it can be read again

	reader *capture.Reader
	ended  bool
}

func (s *fileStream) open() (err error) {
	if err = s.file.open(); err == nil && s.spool {
		_, err = s.in.Section()
	}
	if err != nil {
		return errors.Join(err, s.Close())
	}
	if s.reader, err = capture.Open(s.in, s.options); err == nil && (s.first > 0 || s.end < toEnd) {
		err = s.reader.Keep(s.first, s.end)
	}
	if err != nil {
		return errors.Join(err, s.Close())
	}
	return nil
}

// reopens reports whether the file can be closed, and opened again.
func (s *fileStream) reopens() bool { return (s.in == nil || s.owned) && isRegular(s.path) }

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (s *fileStream) Keep(first, end int) error {
	s.first, s.end = s.first+first, min(s.first+end, s.end)
	if s.reader == nil {
		return nil
	}
	return s.reader.Keep(first, end)
}

func (s *fileStream) Read(dst []complex128) (rows int, err error) {
	if s.ended {
		return 0, io.EOF
	}
	if s.reader == nil {
		if err := s.open(); err != nil {
			return 0, err
		}
	}
	rows, err = s.reader.Read(dst)
	if s.ended = err == io.EOF; s.ended && s.reopens() {
		err = cmp.Or(s.Close(), err)
	}
	return rows, err
}

func (s *fileStream) CanRewind() bool { return s.reader == nil || s.reader.CanRewind() }

func (s *fileStream) Rewind() error {
	if s.ended = false; s.reader == nil {
		return nil
	}
	return s.reader.Rewind()
}

func (s *fileStream) Close() (err error) {
	if s.reader != nil {
		err = s.reader.Close()
	}
	s.reader = nil
	return errors.Join(err, s.file.close())
}
