package parquet

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/table"
)

// flatFile has one row, in which column i holds i+1. A name that ends in $ is
// text, and one that ends in # holds integers.
func flatFile(t *testing.T, names string, pairs ...table.Pair) []byte {
	var fields []table.Field
	for i, name := range strings.Split(names, ",") {
		f := table.Field{Name: strings.TrimRight(name, "$#"), Numbers: []float64{float64(i + 1)}}
		if strings.HasSuffix(name, "#") {
			f.Storage = table.Int64
		} else if strings.HasSuffix(name, "$") {
			f = table.Field{Name: f.Name, Storage: table.String, Strings: []string{"a"}}
		}
		fields = append(fields, f)
	}
	var b bytes.Buffer
	w, err := table.NewWriter(&b, fields)
	if err != nil || w.Close(pairs...) != nil {
		t.Fatal("cannot write", names)
	}
	return b.Bytes()
}

func TestLayouts(t *testing.T) {
	two := []complex128{1 + 2i, 3 + 4i}
	for _, c := range []struct {
		names, columns string
		want           []complex128
		warns          bool
	}{
		{"re0,im0,re1,im1", "", two, false},
		{"ch10_re,ch10_im,ch2_re,ch2_im", "", two, true},
		{"I_3,Q_3,i_4,Q_4", "", two, false},
		{"mic1.I,mic1.Q,mic2.I,mic2.Q", "", two, false},
		{"leftReal,leftImag,Real right,IMAG RIGHT", "", two, false},
		{"rx0re,rx0im,Re(b),Im(b)", "", two, false},
		{"a.r,a.i,b_re_v,b_im_v", "", two, false},
		{"A_re,a_re,a_im,A_im", "", []complex128{1 + 4i, 2 + 3i}, false},
		{"q0,q1,i0,i1", "", []complex128{3 + 1i, 4 + 2i}, false},
		{"re0,im0,re1,im1,label$", "", two, false},
		{"re0,im0,re1,im1,i#,time_s", "", two, true},
		{"re0,im0,re1,im1,temperature", "", two, true},
		{"c1,c10,c2", "", []complex128{1, 2, 3}, true},
		{"c1,c10,c2", "c*", []complex128{1, 2, 3}, true},
		{"c1,c10,c2", "c1,c10,c2", []complex128{1, 2, 3}, false},
		{"c2,c10,c1", "", []complex128{1, 2, 3}, false},
		{"10,8,9", "{8..10}", []complex128{2, 3, 1}, false},
		{"c09,c10", "c{10..09}", []complex128{2, 1}, false},
		{"north,east,mic_n", "", []complex128{1, 2, 3}, false},
		{"t,t0,t1", "", []complex128{2, 3}, true},
		{"Unnamed: 0#,0,1,sampleIndex#", "", []complex128{2, 3}, true},
		{"sample#,sample_0,sample_1", "", []complex128{2, 3}, true},

		{"a,b,time", "time,a", []complex128{3, 1}, false},
		{"re0,im0,re1,im1", "im1,re0,re1,im0", []complex128{3 + 4i, 1 + 2i}, false},
		{"re0,im0,re1,im1", "re*", []complex128{1, 3}, false},
		{"a_re,a_im,b_re,b_im,x", "B,a", []complex128{3 + 4i, 1 + 2i}, false},
		{"c1_re,c1_im,c2_re,c2_im,c3$,x", "c?", two, false},
		{"v[0],v/1,w", "v[0],v*", []complex128{1, 2}, false},
	} {
		r, got, err := readAll(flatFile(t, c.names), strings.FieldsFunc(c.columns, func(c rune) bool { return c == ',' })...)
		if err != nil || !slices.Equal(got, c.want) || (len(r.Warnings) > 0) != c.warns || r.Real != (imag(c.want[0]) == 0) {
			t.Errorf("%s --columns %q: got %v, %v, %+v", c.names, c.columns, got, err, r)
		}
	}
}

func TestPandasIndexIsNoGuess(t *testing.T) {
	pandas := table.Pair{Key: "pandas", Value: `{"index_columns":["depth",{"kind":"range"}],"columns":[{"field_name":"lag","numpy_type":"timedelta64[ns]"}]}`}
	r, got, err := readAll(flatFile(t, "a,b,lag#,depth", pandas, table.Pair{Key: "meta", Value: "somebody's"}))
	if err != nil || !slices.Equal(got, []complex128{1, 2}) || len(r.Warnings) > 0 || r.Meta != "" {
		t.Errorf("got %v, %v, %+v", got, err, r)
	}
}

func TestUnclearLayoutsListTheColumns(t *testing.T) {
	for _, c := range [][3]string{
		{"re0,im0,re1", "", `"re1" looks like half`},
		{"re0,im0,x0,x1", "", "ambiguous"},
		{"mag0,phase0,mag1,phase1", "", "ambiguous"},
		{"ch0,ch1,temperature", "", "ambiguous"},
		{"price,stock#", "", "ambiguous"},
		{"ch0,ch1$,ch2", "", `"ch1" is named like`},
		{"ch0_re,ch0_im,ch1_re,ch1_im,ch2", "", `"ch2" is named like`},
		{"snapshot#,sensor#,re,im", "", "pivot"},
		{"time,channel$,value", "", "pivot"},
		{"name$", "", "no column"},
		{"a,b$", "b", "holds text"},
		{"a,b", "c*", `matches "c*"`},
		{"re0,im0,re1,im1", "re0,im0,im1", `"im1" has no partner`},
	} {
		_, _, err := readAll(flatFile(t, c[0]), strings.FieldsFunc(c[1], func(c rune) bool { return c == ',' })...)
		if err == nil || !strings.Contains(err.Error(), c[2]) || !strings.Contains(err.Error(), "the columns are") || !strings.Contains(fault.Hint(err), "--columns") {
			t.Errorf("%s: got %v, want %q", c[0], err, c[2])
		}
	}
}
