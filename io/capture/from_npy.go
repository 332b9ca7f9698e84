package capture

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/internal/sample"
	"bfkit/io/npy"
)

// metaMember is the member of an npz archive that holds bfkit's JSON.
const metaMember = "meta"

func openNPY(in *input.File, _ Options) (*array, error) {
	if !in.Seekable() {
		h, err := npy.ReadHeader(in)
		if err != nil {
			return nil, damaged(err)
		}
		return npyArray(NPY, h, pipePayload(in, -1))
	}
	file, err := in.Section()
	if err != nil {
		return nil, err
	}
	h, err := npy.ReadHeader(file)
	if err != nil {
		return nil, damaged(err)
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, err
	}
	return npyArray(NPY, h, sectionPayload(io.NewSectionReader(file, start, file.Size()-start)))
}

// npyArray returns the array that h describes, and checks the size of p if it
// is known.
func npyArray(f Format, h npy.Header, p *payload) (*array, error) {
	a, err := npyLayout(f, h, p)
	if err != nil {
		return nil, err
	}
	a.fortran, a.header = h.Fortran, h
	held := p.size
	if p.size = int64(h.Len()) * a.planes[0].pitch; held < 0 {
		return a, nil
	}
	return a, p.checkSize(held)
}

func npyLayout(f Format, h npy.Header, p *payload) (*array, error) {
	if h.Fields == nil {
		t, err := sample.ParseNumPy(h.Descr)
		if err != nil {
			return nil, err
		}
		return newArray(string(f), h.Shape, t, p), nil
	}
	planes, names, err := recordPlanes(h.Fields, p)
	if err != nil {
		return nil, err
	}
	return newRecords(string(f), h.Shape, planes, names), nil
}

// newRecords returns the array of records whose two named fields are I and Q.
func newRecords(format string, shape []int, planes []plane, names []string) *array {
	qFirst, named := fieldOrder(names[0], names[1])
	if qFirst {
		slices.Reverse(planes)
		slices.Reverse(names)
	}
	i, q := planes[0], planes[1]
	pair := i.typ
	pair.Complex = true
	a := newArray(format, shape, pair, i.payload)
	a.typeName = fmt.Sprintf("records of %s %s and %s %s", i.typ, printable(names[0]), q.typ, printable(names[1]))
	a.single = i.typ.Single() && q.typ.Single()
	if !named {
		a.warn("the fields %q and %q are taken as I and Q; --q-first swaps them", names[0], names[1])
	}
	if i.typ == q.typ && i.pitch == int64(pair.Width()) {
		a.qFirst = qFirst // packed pairs can stream
	} else {
		a.planes = planes
	}
	return a
}

var paddingType = regexp.MustCompile(`^\|?V(\d)$`)

// recordPlanes returns the planes and the names of a record's two real fields.
func recordPlanes(fields []npy.Field, p *payload) (planes []plane, names []string, err error) {
	var offset int64
	for i, f := range fields {
		if m := paddingType.FindStringSubmatch(f.Descr); m != nil && f.Name == "" && i < 4 {
			offset += int64(m[1][0] - '0')
			continue
		}
		names = append(names, f.Name)
		if t, err := sample.ParseNumPy(f.Descr); err == nil && !t.Complex {
			planes = append(planes, plane{payload: p, typ: t, start: offset})
			offset += int64(t.Size)
		}
	}
	if len(names) != 2 || len(planes) != 2 {
		return nil, nil, notIQ(names)
	}
	planes[0].pitch, planes[1].pitch = offset, offset
	return planes, names, nil
}

func notIQ(fields []string) error {
	return fault.WithHint(fmt.Errorf("holds records with the fields %.32q, not two real numbers for I and Q", fields[:min(len(fields), 12)]),
		"save the samples alone, as one numeric array")
}

// fieldOrder tells from the names of two fields whether Q comes first. As "i"
// is the real part beside "q" but the imaginary part beside "r", names count
// in pairs.
func fieldOrder(first, second string) (qFirst, named bool) {
	pairs := [][2]string{{"i", "q"}, {"r", "i"}, {"re", "im"}, {"real", "imag"}, {"real", "img"}, {"real", "imaginary"}, {"inphase", "quadrature"}, {"in_phase", "quadrature"}}
	first, second = strings.ToLower(first), strings.ToLower(second)
	matches := func(i, q string) bool {
		return slices.ContainsFunc(pairs, func(p [2]string) bool {
			return strings.HasPrefix(i, p[0]) && q == p[1]+i[len(p[0]):] ||
				strings.HasSuffix(i, p[0]) && q == i[:len(i)-len(p[0])]+p[1]
		})
	}
	qFirst = matches(second, first)
	return qFirst, qFirst || matches(first, second) || first == "f0" && second == "f1"
}

func openNPZ(in *input.File, o Options) (*array, error) {
	file, err := in.Section()
	if err != nil {
		return nil, err
	}
	members, err := npy.Members(file, file.Size())
	if err != nil {
		return nil, damaged(err)
	}
	if len(members) == 0 {
		return nil, fault.WithHint(errors.New("is a zip archive that holds no npy arrays"), "if the capture is inside, unpack it first")
	}
	all, meta, err := surveyMembers(members, o.Var != "")
	if err != nil {
		return nil, err
	}
	i, err := choose(all, o.Var)
	if err != nil {
		return nil, err
	}
	a, err := memberArray(members[i])
	if err != nil {
		return nil, err
	}
	a.oriented = a.adoptMeta(meta) && len(members) == 2 && i == 0 // as NewWriter lays it out
	return a, nil
}

// surveyMembers describes the members, and reads the text of the meta member. If
// one is asked for by name, damage to the others does not matter.
func surveyMembers(members []npy.Member, named bool) (all []candidate, meta string, err error) {
	for _, m := range members {
		c := candidate{name: m.Name, what: "damaged"}
		h, stored, err := m.Open()
		if err != nil && !named {
			return nil, "", err
		}
		if err == nil {
			c.shape, c.what = h.Shape, "not numbers"
			if a, err := npyLayout(NPZ, h, nil); err == nil {
				c.what, c.numeric = a.typeName, true
			} else if strings.Contains(h.Descr, "O") {
				c.what = "object array"
			} else if m.Name == metaMember {
				meta, _ = npy.ReadText(stored, h) // anything but text is somebody else's
			}
		}
		all = append(all, c)
	}
	return all, meta, nil
}

func memberArray(m npy.Member) (*array, error) {
	h, stored, err := m.Open()
	if err != nil {
		return nil, err
	}
	p := &payload{size: stored.Size, section: stored.Section, stream: func() (io.Reader, error) {
		_, stored, err := m.Open()
		return stored, err
	}}
	a, err := npyArray(NPZ, h, p)
	if err != nil {
		return nil, fmt.Errorf("member %q: %w", m.Name, err)
	}
	a.source, a.summed = "member "+printable(m.Name), true
	return a, nil
}
