package frontend

import (
	"errors"
	"io"
	"slices"

	"bfkit/internal/linalg"
)

// Read is the Reader's, but it meters the rows, and takes off any mean that RemoveMean found.
func (c *Capture) Read(dst []complex128) (int, error) {
	if len(c.ahead) == 0 {
		return readSamples(c, c.Reader.Read, dst)
	}
	rows := min(len(dst), len(c.ahead)) / c.Sensors
	taken := copy(dst, c.ahead[:rows*c.Sensors])
	if c.ahead = c.ahead[taken:]; len(dst)-taken < c.Sensors {
		return rows, nil
	}
	c.ahead = nil
	more, err := c.Read(dst[taken:])
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return rows + more, err
}

// Read64 is Read in single precision, for a capture with no transform.
func (c *Capture) Read64(dst []complex64) (int, error) { return readSamples(c, c.Reader.Read64, dst) }

func readSamples[T linalg.Complex](c *Capture, read func([]T) (int, error), dst []T) (int, error) {
	rows, err := read(dst)
	measure(c.Meter, c.position, dst[:rows*c.Sensors])
	if c.position += rows; c.mean != nil {
		for row := range slices.Chunk(dst[:rows*c.Sensors], c.Sensors) {
			subtract(row, c.mean)
		}
	}
	return rows, err
}

// Rewind goes back to the first row.
func (c *Capture) Rewind() error {
	c.position, c.ahead = 0, nil
	return c.Reader.Rewind()
}

// peek returns the next rows, fewer if the capture ends first, and leaves them to be read.
func (c *Capture) peek(rows int) ([]complex128, error) {
	for want := rows * c.Sensors; len(c.ahead) < want; {
		have := len(c.ahead)
		step := min(want-have, max(1, chunkSamples/c.Sensors)*c.Sensors)
		c.ahead = slices.Grow(c.ahead, step)
		got, err := readSamples(c, c.Reader.Read, c.ahead[have:have+step])
		if c.ahead = c.ahead[:have+got*c.Sensors]; errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
	}
	return c.ahead[:min(len(c.ahead), rows*c.Sensors)], nil
}

// LengthUpTo returns the number of rows of a capture that has yet to be read, or limit if that is less.
func (c *Capture) LengthUpTo(limit int) (int, error) {
	if c.Snapshots >= 0 {
		return min(c.Snapshots, limit), nil
	}
	head, err := c.peek(limit)
	return len(head) / c.Sensors, err
}

// skim hands the rows to use, a piece at a time, until that returns false or they end.
func (c *Capture) skim(use func(rows []complex128) bool) error {
	buffer := make([]complex128, max(1, (1<<16)/c.Sensors)*c.Sensors)
	for {
		rows, err := c.Read(buffer)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil || !use(buffer[:rows*c.Sensors]) {
			return err
		}
	}
}
