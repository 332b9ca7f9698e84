package stage

import (
	"errors"
	"io"
)

func writeParquet(io.Writer, []*stack, string) error { return errors.ErrUnsupported }

func (r *Reader) loadParquet(*io.SectionReader) error { return ErrNotStage }
