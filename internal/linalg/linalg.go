// Package linalg holds the complex linear algebra that gonum lacks or runs slowly.
//
// Functions accept strided views, and leave their inputs alone unless they say
// otherwise. Large problems run on all cores. The order of every sum depends
// only on the sizes and on the kernel, so results do not depend on GOMAXPROCS.
package linalg

import "bfkit/internal/linalg/kernel"

// Kernel names the inner loops in use: "avx512", "avx2", "sse2", "neon" or "portable".
// The environment variable BFKIT_KERNEL selects any that the processor can run.
func Kernel() string { return kernel.Name() }

func ceilDiv(n, unit int) int { return (n + unit - 1) / unit }
func roundUp(n, unit int) int { return ceilDiv(n, unit) * unit }

func conj(z complex128) complex128              { return complex(real(z), -imag(z)) }
func scaled(f float64, z complex128) complex128 { return complex(f*real(z), f*imag(z)) }
