package linalg

import "gonum.org/v1/gonum/mat"

// Row returns row i of m. It shares the storage of m.
func Row(m *mat.CDense, i int) []complex128 {
	raw := m.RawCMatrix()
	return raw.Data[i*raw.Stride:][:raw.Cols]
}
