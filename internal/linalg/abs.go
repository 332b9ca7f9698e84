package linalg

// AbsSquared returns |v|².
func AbsSquared(v complex128) float64 { return real(v)*real(v) + imag(v)*imag(v) }
