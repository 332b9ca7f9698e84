package capture

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"bfkit/internal/sys/spool"
	"bfkit/io/input"
	"bfkit/io/internal/sample"
	"bfkit/io/text"
)

func isTable(head []byte) bool {
	return !slices.ContainsFunc(foreign, func(f foreignFormat) bool { return bytes.HasPrefix(head, []byte(f.magic)) }) && text.IsSeries(head)
}

func openText(in *input.File, o Options) (*array, error) {
	options := text.SeriesOptions{Columns: o.Columns, IgnoreTimes: o.IgnoreTimes}
	s, err := text.OpenSeries(in, options)
	if err != nil {
		return nil, err
	}
	t := floatType(false, !s.Real)
	rows := func(s *text.Series) io.Reader { return tableStream(s.Read, sample.Halves128, s.Sensors, t) }

	// Only a table with few rows can be one with a row for each sensor, so its shape is
	// worth knowing. A longer one is streamed.
	first, stream := new(spool.Buffer), rows(s)
	var p *payload
	switch _, err := io.CopyN(first, stream, (maxSensors+1)*int64(s.Sensors*t.Width())); err {
	case io.EOF:
		p = sectionPayload(first.Reader())
	case nil:
		p = pipePayload(io.MultiReader(first.Reader(), stream), -1)
		p.decodeAgain(in, func(file *input.File) (io.Reader, error) {
			s, err := text.OpenSeries(file, options)
			if err != nil {
				return nil, err
			}
			return rows(s), nil
		})
	default:
		return nil, errors.Join(err, first.Close())
	}
	a, err := newInterleaved(formatText, s.Sensors, t, p)
	if err != nil {
		return nil, errors.Join(err, first.Close())
	}
	a.oriented, a.closers = s.Oriented || a.endless(), []io.Closer{first}
	a.rate, a.start, a.warnings = s.Rate, s.Start, s.Warnings
	if s.Names != nil {
		a.source = describeColumns(s.Names)
	}
	return a, nil
}
