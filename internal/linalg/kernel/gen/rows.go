package main

// scale writes the kernel that multiplies each row by its own factor.
func (t target) scale() {
	t.begin("scale", "", scaleSignature)
	t.arguments("dst:DI", "src:SI", "by:BX", "rows:DX", "size:CX", "dstRow:R8", "srcRow:R9")
	t.label("row")
	t.op("VMOVSD (BX), X0")
	if t.letter == "S" {
		t.op("VCVTSD2SS X0, X0, X0")
	}
	t.op("VBROADCASTS? X0, #0")
	t.alongRow(func() {
		t.op("VMULP? (SI)(AX*1), #0, #1")
		t.op("VMOVUPS #1, (DI)(AX*1)")
	})
	t.op("ADDQ $8, BX")
	t.op("ADDQ R8, DI")
	t.op("ADDQ R9, SI")
	t.repeat("DX", "row")
	t.end()
}

// norms writes the kernel that sums the squares of each row.
func (t target) norms() {
	t.begin("norms", "", normsSignature)
	t.arguments("dst:DI", "src:SI", "rows:DX", "size:CX", "srcRow:R9")
	t.label("row")
	t.zero(0)
	t.alongRow(func() {
		t.op("VMOVUPS (SI)(AX*1), #1")
		t.op("VFMADD231P? #1, #1, #0")
	})
	t.total(0, 1)
	if t.letter == "S" {
		t.op("VCVTSS2SD X0, X0, X0")
	}
	t.op("VMOVSD X0, (DI)")
	t.op("ADDQ $8, DI")
	t.op("ADDQ R9, SI")
	t.repeat("DX", "row")
	t.end()
}

// alongRow runs body with AX at each vector of a row of CX bytes.
func (t target) alongRow(body func()) {
	t.op("XORQ AX, AX")
	t.label("vector")
	body()
	t.op("ADDQ $%d, AX", t.vector)
	t.op("CMPQ AX, CX")
	t.op("JLT vector")
}
