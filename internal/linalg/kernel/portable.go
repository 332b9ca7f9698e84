package kernel

import "unsafe"

type float interface{ float32 | float64 }

var portable = set{"portable", portableLoops[float32](), portableLoops[float64](), reflectGo, 0}

func portableLoops[F float]() loops {
	return loops{Shape{Rows: 1, Step: 2, Width: 2}, []productFunc{productGo[F]}, scaleGo[F], normsGo[F]}
}

// floats returns the size bytes that start offset bytes after p.
func floats[F float](p unsafe.Pointer, offset, size int) []F {
	return unsafe.Slice((*F)(unsafe.Add(p, offset)), size/int(unsafe.Sizeof(F(0))))
}

func productGo[F float](c, a, b, signs unsafe.Pointer, tiles, depth, cRow, aRow, aCol, bRow int, keep bool) {
	first, second := (*[2]F)(signs), (*[2]F)(unsafe.Add(signs, 16))
	for i := range tiles {
		p0, p1, p2, p3, q0, q1, q2, q3 := sumsGo[F](unsafe.Add(a, i*aRow), b, depth, aCol, bRow)
		out := (*[4]F)(unsafe.Add(c, i*cRow))
		if !keep {
			*out = [4]F{}
		}
		out[0] += first[0]*p0 + second[0]*q1
		out[1] += first[1]*p1 + second[1]*q0
		out[2] += first[0]*p2 + second[0]*q3
		out[3] += first[1]*p3 + second[1]*q2
	}
}

// sumsGo returns p = Σ Re(a_k)·b_k and q = Σ Im(a_k)·b_k for rows b_k of two
// elements. Eight sums are as many as stay in registers everywhere.
func sumsGo[F float](a, b unsafe.Pointer, depth, aCol, bRow int) (p0, p1, p2, p3, q0, q1, q2, q3 F) {
	for i, j := 0, 0; depth > 0; i, j, depth = i+aCol, j+bRow, depth-1 {
		x, y := (*[2]F)(unsafe.Add(a, i)), (*[4]F)(unsafe.Add(b, j))
		re, im := x[0], x[1]
		p0 += re * y[0]
		q0 += im * y[0]
		p1 += re * y[1]
		q1 += im * y[1]
		p2 += re * y[2]
		q2 += im * y[2]
		p3 += re * y[3]
		q3 += im * y[3]
	}
	return p0, p1, p2, p3, q0, q1, q2, q3
}

func scaleGo[F float](dst, src unsafe.Pointer, by *float64, rows, size, dstRow, srcRow int) {
	for i, factor := range unsafe.Slice(by, rows) {
		out := floats[F](dst, i*dstRow, size)
		for j, v := range floats[F](src, i*srcRow, size) {
			out[j] = F(factor) * v
		}
	}
}

func normsGo[F float](dst *float64, src unsafe.Pointer, rows, size, srcRow int) {
	out := unsafe.Slice(dst, rows)
	for i := range out {
		var s0, s1, s2, s3 F
		for v := floats[F](src, i*srcRow, size); len(v) >= 4; v = v[4:] {
			s0 += v[0] * v[0]
			s1 += v[1] * v[1]
			s2 += v[2] * v[2]
			s3 += v[3] * v[3]
		}
		out[i] = float64(s0 + s1 + s2 + s3)
	}
}

func reflectGo(row, vectors, own, sums *float64, groups int) (re, im float64) {
	mine := unsafe.Slice(own, 5*Lanes+1)
	vr, vi, wr, wi, ur, ui := mine[0], mine[Lanes], mine[2*Lanes], mine[3*Lanes], mine[4*Lanes], mine[5*Lanes]
	as := unsafe.Slice((*Group)(unsafe.Pointer(row)), groups+1)
	xs := unsafe.Slice((*Vectors)(unsafe.Pointer(vectors)), groups+1)
	ps := unsafe.Slice((*Group)(unsafe.Pointer(sums)), groups+1)
	for g := range as {
		a, x, p := &as[g], &xs[g], &ps[g]
		for l := range Lanes {
			ar := a.Re[l] - vr*x.W.Re[l] - vi*x.W.Im[l] - wr*x.V.Re[l] - wi*x.V.Im[l]
			ai := a.Im[l] - vi*x.W.Re[l] + vr*x.W.Im[l] - wi*x.V.Re[l] + wr*x.V.Im[l]
			a.Re[l], a.Im[l] = ar, ai
			p.Re[l] += ar*ur + ai*ui
			p.Im[l] += ar*ui - ai*ur
			// The diagonal group is stored whole, so its columns alone cover it.
			if g < groups {
				re += ar*x.U.Re[l] - ai*x.U.Im[l]
				im += ar*x.U.Im[l] + ai*x.U.Re[l]
			}
		}
	}
	return re, im
}
