package hdf5

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// The files that testdata/make.py writes: one with the oldest structures, one with the newest.
var versions = []string{"testdata/earliest.h5.gz", "testdata/latest.h5.gz"}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func isRamp(values []float64) bool {
	for i, v := range values {
		if v != float64(7*i%101) {
			return false
		}
	}
	return len(values) >= 120
}

func TestEveryLayout(t *testing.T) {
	for _, version := range versions {
		file := load(t, version)
		group, err := lookUp(file, "alias")
		check(t, err)
		members, err := group.Members()
		if check(t, err); len(members) != 20 {
			t.Errorf("%s: %d members, want 20", version, len(members))
		}
		for _, m := range members {
			for along := 0; along < 2 && m.IsDataset(); along++ {
				if values, err := readNumbers(file, "good/"+m.Name, along); err != nil || !isRamp(values) {
					t.Errorf("%s: %s along axis %d: wrong values, or error %v", version, m.Name, along, err)
				}
			}
		}
		for name, want := range map[string][]float64{
			"holes": {-9, -9, 1, 1, -9, -9}, "blank": {2.5, 2.5, 2.5}, "far": append(make([]float64, 199999), 5),
		} {
			if got, err := readNumbers(file, name, 0); !slices.Equal(got, want) {
				t.Errorf("%s: %s ends in %v, error %v", version, name, got[max(len(got)-6, 0):], err)
			}
		}
	}
}

func TestAnyRangeFromMemoryOrScratch(t *testing.T) {
	file, random := load(t, versions[1]), rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"cube", "channels", "implicit", "long lzf"} {
		_, whole, err := openValues(file, "good/"+name, 0)
		check(t, err)
		want, err := io.ReadAll(whole)
		check(t, errors.Join(err, whole.Close()))
		for _, inMemory := range []bool{true, false} {
			_, values, err := openValues(file, "good/"+name, 1)
			check(t, err)
			values.cache.inMemory, values.cache.capacity = inMemory, 2
			for range 50 {
				from := random.IntN(len(want))
				got := make([]byte, random.IntN(len(want)-from+1))
				if check(t, readAt(values, got, int64(from))); !bytes.Equal(got, want[from:][:len(got)]) {
					t.Fatalf("%s, in memory %t: %d bytes from %d are wrong", name, inMemory, len(got), from)
				}
			}
			check(t, values.Close())
		}
	}
}

func TestUnshuffleThroughScratch(t *testing.T) {
	const width, count = 6, maxShuffled / 4
	stored, want := make([]byte, width*count+2), make([]byte, width*count+2)
	for i := range want {
		if want[i] = byte(i % 251); i < width*count {
			stored[i%width*count+i/width] = want[i]
		} else {
			stored[i] = want[i]
		}
	}
	var u unshuffler
	defer u.scratch.Close()
	check(t, u.reset(bytes.NewReader(stored), width, mostStored(int64(len(stored)))))
	if got, err := io.ReadAll(&u); !u.large || !bytes.Equal(got, want) {
		t.Errorf("through scratch %t: wrong bytes, or error %v", u.large, err)
	}
}

func TestAttributes(t *testing.T) {
	for _, version := range versions {
		root, err := lookUp(load(t, version), "good/up")
		check(t, err)
		all, err := root.Attributes()
		if check(t, err); len(all) != 15 {
			t.Fatalf("%s: %d attributes, want 15", version, len(all))
		}
		if all[0].Text != "fixed" || !isRamp(all[1].Numbers) || all[13].Name != "n9" || all[13].Numbers[0] != 9 || all[14].Text != "variable" {
			t.Errorf("%s: wrong attributes: %v, %v, %v", version, all[0], all[13], all[14])
		}
	}
}

func TestOtherFeaturesAreRefusedByName(t *testing.T) {
	for _, version := range versions {
		file := load(t, version)
		for name, want := range map[string]string{"scaled": "scale-offset", "text": "text", "outside": "external storage", "elsewhere": "external link"} {
			if _, err := readNumbers(file, name, 0); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: %s gives %v, want a refusal of %s", version, name, err, want)
			}
		}
		if _, err := lookUp(file, "good/none"); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s: a missing name gives %v", version, err)
		}
	}
}

// firstChunk returns where a dataset's index and first chunk are in the earliest file.
func firstChunk(t *testing.T, file []byte, name string) (index int64, c storedChunk) {
	s, values, err := openValues(file, name, 0)
	check(t, err)
	defer values.Close()
	c, err = values.cache.index.find(make([]int64, len(s.Shape)))
	check(t, err)
	return values.cache.layout.address, c
}

func TestDamageIsNamedCheaply(t *testing.T) {
	old, recent := load(t, versions[0]), load(t, versions[1])
	patched := func(file []byte, at int64, b ...byte) []byte {
		file = slices.Clone(file)
		copy(file[at:], b)
		return file
	}
	flipped := func(file []byte, at int64) []byte { return patched(file, at, file[at]^1) }
	after := func(mark string) int64 { return int64(bytes.Index(recent, []byte(mark)) + 12) }
	const firstKey, firstChild = 24, 48 // in a node of chunks of one axis
	tree, _ := firstChunk(t, old, "good/paged")
	lzfTree, lzf := firstChunk(t, old, "good/long lzf")
	_, deflated := firstChunk(t, old, "good/single")
	_, summed := firstChunk(t, old, "good/growing both")
	chunkShape := int64(bytes.Index(old, le.AppendUint32(le.AppendUint64(nil, uint64(lzfTree)), 60000)) + 8)
	for _, c := range []struct {
		file       []byte
		name, want string
	}{
		{old[:len(old)-1], "blank", "cut short"},
		{old[:20], "blank", "cut short"},
		{old, "ring", "loop"},
		{flipped(recent, 1024+20), "blank", "superblock fails its checksum"},
		{flipped(recent, after("OHDR")), "blank", "fails its checksum"},
		{flipped(recent, after("BTLF")+1), "", "fails its checksum"},
		{flipped(recent, after("FHDB")+20), "", "fails its checksum"},
		{flipped(recent, after("EADB")), "good/growing", "fails its checksum"},
		{flipped(old, summed.address), "good/growing both", "Fletcher-32"},
		{flipped(old, deflated.address+deflated.size-1), "good/single", "invalid checksum"},
		{patched(old, lzf.address, 0xff), "good/long lzf", "LZF"},
		{patched(old, tree+firstChild, le.AppendUint64(nil, uint64(tree))...), "good/paged", "loop"},
		{patched(old, tree+firstKey+8, 0xff), "good/paged", "out of place"},
		{patched(old, lzfTree+firstKey, 0, 0, 0, 0x7f), "good/long lzf", "more than its shape needs"},
		{patched(old, chunkShape, 0x10, 0x27), "good/long lzf", "holds more than its shape needs"},
		{patched(old, chunkShape, 0, 0, 0, 0x7f), "good/long lzf", "too few"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := visitAll(c.file)
		if c.name != "" {
			runtime.ReadMemStats(&before)
			_, err = readNumbers(c.file, c.name, 0)
		}
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), c.want) || used > 16<<20 {
			t.Errorf("%s: error %v after allocating %d bytes, want %q", c.name, err, used, c.want)
		}
	}
}

// FuzzFile changes a few bytes of a file at a time, since most of one is chunks.
func FuzzFile(f *testing.F) {
	files := [][]byte{load(f, versions[0]), load(f, versions[1])}
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 20 {
		f.Add(i%2 == 0, random.Uint32N(6000), []byte{0xff, 0x7f}, random.Uint32(), []byte{0})
	}
	f.Fuzz(func(t *testing.T, recent bool, at uint32, patch []byte, at2 uint32, patch2 []byte) {
		file := slices.Clone(files[0])
		if recent {
			file = slices.Clone(files[1])
		}
		copy(file[int(at)%len(file):], patch)
		copy(file[int(at2)%len(file):], patch2)
		if recent {
			// Without this, nearly every change would stop at a checksum.
			defer func(real func([]byte) bool) { checksumHolds = real }(checksumHolds)
			checksumHolds = func([]byte) bool { return true }
		}
		if err := visitAll(file); errors.Is(err, io.EOF) {
			t.Errorf("damage passes for the end of the values: %v", err)
		}
	})
}
