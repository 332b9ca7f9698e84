package capture

import (
	"fmt"
	"io"
	"strings"

	"bfkit/io/input"
	"bfkit/io/internal/sample"
	"bfkit/io/parquet"
)

func openParquet(in *input.File, o Options) (*array, error) {
	file, err := in.Section()
	if err != nil {
		return nil, err
	}
	table, err := parquet.Open(file, file.Size(), o.Columns)
	if err != nil {
		return nil, err
	}
	t := floatType(table.Single, true)
	if float64(table.Rows)*float64(table.Sensors) > 1<<56 {
		return nil, fmt.Errorf("claims %d rows, more than any file holds", table.Rows)
	}
	p := &payload{size: int64(table.Rows * table.Sensors * t.Width()), sound: true}
	p.stream = func() (io.Reader, error) {
		if table.Single {
			return tableStream(table.Read64, sample.Halves64, table.Sensors, t), table.Rewind()
		}
		return tableStream(table.Read, sample.Halves128, table.Sensors, t), table.Rewind()
	}
	a := newArray(string(Parquet), []int{table.Rows, table.Sensors}, t, p)
	a.complex, a.typeName = !table.Real, floatType(table.Single, !table.Real).String()
	a.source, a.warnings = describeColumns(table.Names), table.Warnings
	if a.counts = (sample.Type{Kind: sample.Int, Size: table.IntegerBits / 8}); table.Unsigned {
		a.counts.Kind = sample.Uint
	}
	a.oriented = a.adoptMeta(table.Meta) || len(o.Columns) > 0
	return a, nil
}

func floatType(single, complex bool) sample.Type {
	if single {
		return sample.Type{Kind: sample.Float, Size: 4, Complex: complex}
	}
	return sample.Type{Kind: sample.Float, Size: 8, Complex: complex}
}

func describeColumns(names []string) string {
	var shown []string
	for i, name := range names {
		if i < 4 || i >= len(names)-2 {
			shown = append(shown, printable(name))
		} else if i == 4 {
			shown = append(shown, "…")
		}
	}
	return "columns " + strings.Join(shown, ", ")
}

// tableStream returns the rows of a table as the bytes of a C-order array.
func tableStream[C complex64 | complex128, F sample.Real](read func([]C) (int, error), halves func([]C) []F, sensors int, t sample.Type) io.Reader {
	const tableBatch = 128 << 10 // values
	rows := make([]C, max(tableBatch/sensors, 1)*sensors)
	return &batchReader{next: func() ([]byte, error) {
		n, err := read(rows)
		return sample.Encode(nil, halves(rows[:n*sensors]), t), err
	}}
}
