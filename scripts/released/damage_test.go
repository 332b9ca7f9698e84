package released

import (
	"archive/zip"
	"bytes"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"bfkit/io/npy"
)

// metaEdits make damaged stage files from sound ones.
var metaEdits = []struct{ name, from, old, new string }{
	{"bad-version.npz", "scatter.npz", `"format_version":1`, `"format_version":99`},
	{"bad-json.npz", "scatter.npz", `"sensors":8`, `"sensors":"8"`},
	{"bad-sensors.npz", "scatter.npz", `"sensors":8`, `"sensors":7`},
	{"bad-fft.npz", "scatter.npz", `"geometry"`, `"capture":{"fft":3},"geometry"`},
	{"bad-picked.npz", "scatter.npz", `"geometry"`, `"capture":{"picked":[9],"stored_sensors":8},"geometry"`},
	{"bad-noise.npz", "scatter.npz", `"geometry"`, `"preparation":{"noise_snapshots":9},"geometry"`},
	{"bad-spikes.npz", "scatter.npz", `"kind":"scatter"`, `"kind":"spikes"`},
	{"bad-weights.npz", "scatter.npz", `"kind":"scatter"`, `"kind":"weights"`},
	{"bad-scatter.npz", "truth.npz", `"kind":"truth"`, `"kind":"scatter"`},
	{"bad-truth.npz", "scatter.npz", `"kind":"scatter"`, `"kind":"truth"`},
	{"bad-truth-json.npz", "truth.npz", `"sensors":8`, `"sensors":"8"`},
	{"bad-weights-json.npz", "weights.npz", `"sensors":8`, `"sensors":"8"`},
}

// damagedFiles returns stage files whose meta or members are wrong.
func damagedFiles(t *testing.T, sound files) files {
	nans := slices.Repeat([]complex128{cmplx.NaN()}, sensors*sensors)
	damaged := files{
		"nan-scatter.npz": withMember(t, sound["scatter.npz"], "scatter", arrayFile(nans, sensors, sensors)),
		"nan-weights.npz": withMember(t, sound["weights.npz"], "weights", arrayFile(nans[:sensors], sensors)),
		"bad-count.npz":   withMember(t, sound["spikes.npz"], "sources", append(npy.Header{Descr: "<i8"}.Bytes(), 99, 0, 0, 0, 0, 0, 0, 0)),
		"bad-shape.npz":   withMember(t, sound["white-spikes.npz"], "noise_scatter", arrayFile(nans[:4], 1, 2, 2)),
	}
	for _, e := range metaEdits {
		stored, err := openZip(t, sound[e.from]).Open("meta.npy")
		check(t, err)
		header, err := npy.ReadHeader(stored)
		check(t, err)
		meta, err := npy.ReadText(stored, header)
		check(t, err)
		if !strings.Contains(meta, e.old) {
			t.Fatalf("the meta of %s has no %s", e.from, e.old)
		}
		damaged[e.name] = withMember(t, sound[e.from], "meta", npy.Text(strings.Replace(meta, e.old, e.new, 1)))
	}
	return damaged
}

func openZip(t *testing.T, file []byte) *zip.Reader {
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	check(t, err)
	return archive
}

// withMember returns an npz file with one member replaced.
func withMember(t *testing.T, file []byte, name string, content []byte) []byte {
	var edited bytes.Buffer
	w := zip.NewWriter(&edited)
	for _, f := range openZip(t, file).File {
		if f.Name != name+".npy" {
			check(t, w.Copy(f))
			continue
		}
		member, err := w.CreateHeader(&zip.FileHeader{Name: f.Name})
		check(t, err)
		_, err = member.Write(content)
		check(t, err)
	}
	check(t, w.Close())
	return edited.Bytes()
}
