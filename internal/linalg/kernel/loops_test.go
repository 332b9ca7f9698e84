package kernel

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

// visit calls do with each real number in v.
func visit(v reflect.Value, do func(float64) float64) {
	switch v.Kind() {
	case reflect.Float32, reflect.Float64:
		if x := do(v.Float()); v.CanSet() {
			v.SetFloat(x)
		}
	case reflect.Int16:
		v.SetInt(int64(8 * do(float64(v.Int())/8)))
	case reflect.Complex128:
		v.SetComplex(complex(do(real(v.Complex())), do(imag(v.Complex()))))
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			visit(v.Index(i), do)
		}
	case reflect.Struct:
		for _, field := range v.Fields() {
			visit(field, do)
		}
	}
}

// call runs a loop on seeded numbers, in slices of the length given. It returns all that they then hold, and the results.
func call(loop reflect.Value, rows, count, length int) (numbers []float64) {
	const stride = 30
	random := rand.New(rand.NewPCG(1, 2))
	var args []reflect.Value
	for t := range loop.Type().Ins() {
		arg := reflect.New(t).Elem()
		switch t.Kind() {
		case reflect.Slice:
			arg.Set(reflect.MakeSlice(t, length, length))
		case reflect.Int:
			arg.SetInt(stride)
		}
		visit(arg, func(float64) float64 { return 2*random.Float64() - 0.25 })
		args = append(args, arg)
	}
	if args[0].SetInt(int64(count)); args[1].Kind() == reflect.Int {
		args[0].SetInt(int64(rows))
		args[1].SetInt(int64(count))
	}
	for _, v := range append(args, loop.Call(args)...) {
		visit(v, func(x float64) float64 { numbers = append(numbers, x); return x })
	}
	return numbers
}

// What the loops compute is tested through the packages that use them.
func TestLoopsAgreeWithTheirTwins(t *testing.T) {
	for name, loop := range allLoops {
		for _, size := range [][2]int{{0, 8}, {1, 0}, {2, 5}, {1, 8}, {3, 24}, {3, 29}} {
			got := map[string][]float64{}
			Each(func(set string) { got[set] = call(loop, size[0], size[1], 100) })
			for set, numbers := range got {
				for i, want := range got[portable.name] {
					// A NaN comes of the root of a negative number, and spoils a sum.
					if x := numbers[i]; x != want && !(math.Abs(x-want) < 1e-11*max(1, math.Abs(want))) && !(math.IsNaN(x) && math.IsNaN(want)) {
						t.Fatalf("%s on %s, %v: number %d is %g, and in Go %g", name, set, size, i, x, want)
					}
				}
			}
		}
	}
}

func TestLoopsCheckBounds(t *testing.T) {
	Each(func(set string) {
		for name, loop := range allLoops {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s on %s: no panic though the slices are too short", name, set)
					}
				}()
				call(loop, 2, 24, 2)
			}()
		}
	})
}
