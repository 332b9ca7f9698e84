package capture

import (
	"bytes"
	"io"
	"os"
	"slices"
	"testing"
)

func TestWrittenBytesDoNotDependOnTheWay(t *testing.T) {
	const rows, columns = 3, 20 // a shape that the sensor-axis rule would refuse
	for _, f := range []Format{NPY, NPZ, Parquet, WAV} {
		for _, l := range []Layout{{}, {Single: true}, {Real: true}, {Real: true, Single: true}} {
			if f == WAV && !l.Real {
				continue
			}
			l.Rows, l.Columns, l.Rate, l.Meta = rows, columns, 8000, `{"format_version": 1, "rate": 8000, "note": "µ"}`
			x := noise(rows * columns)
			want := written(t, f, l, x)

			l.Rows = -1
			for _, flag := range []int{0, os.O_APPEND} {
				file, err := os.OpenFile(save(t, t.TempDir(), "x", nil), os.O_WRONLY|flag, 0)
				check(t, err)
				_, err = file.WriteString("before")
				check(t, err)
				writeTo(t, file, f, l, x)
				check(t, file.Close())
				if got, _ := os.ReadFile(file.Name()); string(got) != "before"+string(want) {
					t.Errorf("%s %+v: a file opened with flag %d differs", f, l, flag)
				}
			}
			if got := writtenToPipe(t, f, l, x); !bytes.Equal(got, want) {
				t.Errorf("%s %+v: a pipe differs", f, l)
			}

			if l.Real {
				for i := range x {
					x[i] = complex(real(x[i]), 0)
				}
			}
			var o Options
			if f == NPY {
				o.SensorAxis = new(1)
			}
			info := wantCapture(t, want, o, x, columns)
			if info.Real != l.Real || info.Single != (l.Single || f == WAV) || (info.Rate == 8000) != (f != NPY) || info.Warnings != nil {
				t.Errorf("%s %+v reads back as %+v", f, l, info)
			}
		}
	}
}

// writtenToPipe writes single rows in single precision, and the meta last.
func writtenToPipe(t *testing.T, f Format, l Layout, x []complex128) []byte {
	from, to, err := os.Pipe()
	check(t, err)
	defer from.Close()
	received := make(chan []byte, 1)
	go func() {
		b, _ := io.ReadAll(from)
		received <- b
	}()
	meta := l.Meta
	l.Meta = ""
	w, err := NewWriter(to, f, l)
	check(t, err)
	for row := range slices.Chunk(x, l.Columns) {
		var narrow []complex64
		for _, z := range row {
			narrow = append(narrow, complex64(z))
		}
		check(t, w.Write64(narrow))
	}
	w.SetMeta(meta)
	check(t, w.Close())
	check(t, to.Close())
	return <-received
}

func TestVectorHasOneAxis(t *testing.T) {
	x := noise(5)
	if got := written(t, NPY, Layout{Rows: -1, Columns: 1, Vector: true}, x); !bytes.Equal(got, c16(x, 5)) {
		t.Errorf("wrote %q", got)
	}
}

func TestWriterRefuses(t *testing.T) {
	_, err := NewWriter(io.Discard, WAV, Layout{Columns: 1, Rate: 8000})
	wantError(t, err, "complex")
	_, err = NewWriter(io.Discard, WAV, Layout{Rows: -1, Columns: 1, Real: true})
	wantError(t, err, "--rate")

	w, err := NewWriter(io.Discard, NPY, Layout{Rows: 3, Columns: 2})
	check(t, err)
	check(t, w.Write(noise(4)))
	wantError(t, w.Close(), "2 rows", "3 were promised")
}
