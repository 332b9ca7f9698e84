package kernel

import "golang.org/x/sys/cpu"

var (
	avx512 = set{
		"avx512",
		loops{Shape{4, 8, 24}, []productFunc{productAVX512S1, productAVX512S2, productAVX512S3}, scaleAVX512S, normsAVX512S},
		loops{Shape{4, 4, 12}, []productFunc{productAVX512D1, productAVX512D2, productAVX512D3}, scaleAVX512D, normsAVX512D},
		reflectAVX512D, 64,
	}
	avx2 = set{
		"avx2",
		loops{Shape{2, 4, 12}, []productFunc{productAVX2S1, productAVX2S2, productAVX2S3}, scaleAVX2S, normsAVX2S},
		loops{Shape{2, 2, 6}, []productFunc{productAVX2D1, productAVX2D2, productAVX2D3}, scaleAVX2D, normsAVX2D},
		reflectAVX2D, 32,
	}
	// Every amd64 processor has SSE2. gonum's BLAS uses it, and compiled Go
	// cannot keep up with that.
	sse2 = set{
		"sse2",
		loops{Shape{1, 2, 8}, []productFunc{productSSE2S1, productSSE2S2, productSSE2S3, productSSE2S4}, scaleGo[float32], normsGo[float32]},
		loops{Shape{1, 2, 4}, []productFunc{productSSE2D2, productSSE2D4}, scaleGo[float64], normsGo[float64]},
		reflectGo, 0,
	}
)

// assembled lists the sets in assembly that this processor runs, the fastest first.
func assembled() []*set {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return []*set{&sse2}
	case !cpu.X86.HasAVX512F:
		return []*set{&avx2, &sse2}
	}
	return []*set{&avx512, &avx2, &sse2}
}
