package text

import (
	"io"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/fault"
)

// ReadComplex returns the matrix that ReadVectors finds, without its warnings.
func ReadComplex(r io.Reader) (*mat.CDense, error) {
	m, _, err := ReadVectors(r)
	return m, err
}

// ReadVectors reads a complex matrix, one row a line, and says what was in doubt.
//
// A column holds real numbers or complex ones such as 1+2j, (1+2j) or 1 + 2i.
// Two real columns without names are re and im. A header may name pairs of
// columns: re and im, or magnitude and phase. A magnitude may be in dB
// (20·log10), and a phase must have a unit, which a title or comment may give.
// Labels are skipped, and a column of channels orders the rows.
func ReadVectors(r io.Reader) (m *mat.CDense, warnings []string, err error) {
	s, err := readSheet(r, complexWords)
	if err != nil {
		return nil, nil, err
	}
	quantities, err := s.quantities()
	if err != nil {
		return nil, nil, err
	}
	m = mat.NewCDense(len(s.rows), len(quantities), nil)
	for j, q := range quantities {
		if q[delay].present() {
			return nil, nil, s.headerError("give phases; only a calibration may hold delays", "has a delay, which is no complex number")
		}
		values, err := s.combine(q)
		if err != nil {
			return nil, nil, err
		}
		for i, v := range values {
			m.Set(i, j, v)
		}
	}
	return m, slices.Compact(s.warnings), nil
}

// combine returns (re + j·im)·magnitude·exp(j·phase), of those parts that q has.
func (s *sheet) combine(q quantity) ([]complex128, error) {
	result := slices.Repeat([]complex128{1}, len(s.rows))
	for p, f := range q[:delay] {
		if !f.present() {
			continue
		}
		unit := f.meaning.unit
		values, err := s.values(f.column, part(p) == entire || part(p) == magnitude && !q[phase].present() && unit != decibels)
		if err != nil {
			return nil, err
		}
		for i, v := range values {
			switch {
			case part(p) == imaginaryPart:
				result[i] = complex(real(result[i]), real(v))
				continue
			case part(p) == phase && unit.symbol == "deg":
				v = cmplx.Rect(1, real(v)*math.Pi/180)
			case part(p) == phase:
				v = cmplx.Rect(1, real(v)*unit.size)
			case part(p) == magnitude && unit == decibels:
				v = complex(math.Pow(10, real(v)/20), 0)
			case part(p) == magnitude && q[phase].present() && real(v) < 0:
				return nil, fault.WithHint(s.rows[i].blame("has the magnitude %s, which is negative", quote(f.cells[i])),
					`if it is in decibels, head the column "magnitude (dB)"`)
			}
			if f.opposite {
				v = reciprocal(v)
			}
			result[i] *= v
		}
	}
	for i, v := range result {
		if err := s.checkFinite(i, v); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// reciprocal keeps 0, which marks a dead sensor both as a gain and as a correction.
func reciprocal(v complex128) complex128 {
	if v == 0 {
		return 0
	}
	return 1 / v
}
