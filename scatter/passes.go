package scatter

import (
	"math"
	"slices"

	"bfkit/internal/linalg"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// solveByPasses iterates on the factor L of Z = L·Lᴴ, and keeps only u_j and
// d_j of each snapshot. One pass whitens the snapshots by L, weighs them, and
// sums them into G, which is I at the solution. The next L is L·chol(G).
//
// A positive load adds that share of the starting matrix to Z.
func (p *problem) solveByPasses(start *mat.CDense, w weight, load float64) error {
	dim := p.view.dim
	m, mixer := p.newMonitor(load == 0), newAnderson(dim*(dim+1))
	defer mixer.release()
	l := mat.NewCDense(dim, dim, slices.Clone(start.RawCMatrix().Data))
	image, residual := make([]float64, dim*(dim+1)), make([]float64, dim*(dim+1))
	for {
		g, err := p.reweighAll(l, &w, load, start)
		if err != nil {
			return err
		}
		step, err := p.stepFrom(g, &w, load == 0)
		if err != nil {
			return m.breakdown()
		}
		relativeChange(residual, step)
		// The step changes no d_j, and so no weight, by a larger share than this norm.
		if done, err := m.step(math.Sqrt(floats.Dot(residual, residual)), true); done {
			if err == nil {
				p.leaveOutAll()
			}
			return err
		}
		flatten(image, linalg.Mul(l, linalg.Plain, step, linalg.Plain))
		mixer.mix(image, residual)
		if unflatten(l, image); load == 0 && !(stretch(l, start) < collapsed) {
			return m.breakdown()
		}
	}
}

// stepFrom returns chol(G), and releases G. If asked, it scales the step so that
// the next pass should find the forms in balance.
func (p *problem) stepFrom(g *triangle, w *weight, balance bool) (*mat.CDense, error) {
	defer g.Release()
	excess := 1.0
	if balance {
		excess = floats.Sum(g.Diagonal()) / float64(p.view.dim) * w.balance(p.Tau, p.Snapshots, 1)
	}
	if err := g.Factor(); err != nil {
		return nil, err
	}
	step := g.Lower()
	scaleBy(step, 1/math.Sqrt(excess))
	return step, nil
}

// reweighAll makes one pass. It leaves u_j in p.U and d_j in p.Tau, and returns G with its load.
func (p *problem) reweighAll(l *mat.CDense, w *weight, load float64, start *mat.CDense) (*triangle, error) {
	factor := linalg.PackFactor(l)
	defer factor.Release()
	perSensor, perSnapshot := 1/float64(p.view.dim), 1/float64(p.Snapshots)
	g, err := p.gram(p.view, func(part *part) error {
		part.block.Solve(factor)
		part.block.Norms(part.weights)
		u, d := p.U[part.first:], p.Tau[part.first:]
		for j, norm := range part.weights {
			if d[j] > 0 {
				d[j] = max(norm*perSensor, 1e-250)
				u[j] = w.at(d[j])
			}
			part.weights[j] = u[j] * perSnapshot
		}
		return nil
	})
	if err == nil && load > 0 {
		columns := columnsOf(start)
		columns.Solve(factor)
		g.AddGram(columns, slices.Repeat([]float64{load}, p.view.dim))
	}
	return g, err
}

// leaveOutAll turns d_j into q_j.
func (p *problem) leaveOutAll() {
	c := float64(p.view.dim) / float64(p.Snapshots)
	for j, d := range p.Tau {
		p.Tau[j] = d / max(1-c*p.U[j]*d, leastRoom)
	}
}

// stretch estimates, from the pivots, how unevenly the scatter has changed since the start.
func stretch(l, start *mat.CDense) float64 {
	dim, _ := l.Dims()
	least, most := math.Inf(1), 0.0
	for i := range dim {
		ratio := real(l.At(i, i)) / real(start.At(i, i))
		least, most = min(least, ratio*ratio), max(most, ratio*ratio)
	}
	return most / least
}

func scaleBy(m *mat.CDense, f float64) {
	data := m.RawCMatrix().Data
	for i, v := range data {
		data[i] = complex(f*real(v), f*imag(v))
	}
}

// relativeChange flattens 2·(step − I), which is about the relative change of Z.
func relativeChange(dst []float64, step *mat.CDense) {
	flatten(dst, step)
	for i := range step.RawCMatrix().Rows {
		dst[i*(i+3)]--
	}
	floats.Scale(2, dst)
}

// flatten lists the real and imaginary parts of the lower triangle of l, by rows.
func flatten(dst []float64, l *mat.CDense) {
	raw := l.RawCMatrix()
	for i := range raw.Rows {
		for j, v := range raw.Data[i*raw.Stride:][:i+1] {
			dst[i*(i+1)+2*j], dst[i*(i+1)+2*j+1] = real(v), imag(v)
		}
	}
}

// unflatten undoes flatten.
func unflatten(l *mat.CDense, src []float64) {
	raw := l.RawCMatrix()
	for i := range raw.Rows {
		for j := range i + 1 {
			raw.Data[i*raw.Stride+j] = complex(src[i*(i+1)+2*j], src[i*(i+1)+2*j+1])
		}
	}
}
