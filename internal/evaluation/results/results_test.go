package results

import (
	"bytes"
	"encoding/csv"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func sample(name string) *Results {
	return &Results{
		Captures: []Capture{{Name: name, Sensors: 8, Basis: Estimate, Looks: []Look{{Name: "-5°", Scores: []Score{
			{Method: "das", Verdict: Best, TestOn: Of(-1.5), TestOff: Of(1.0 / 3)},
			{Method: "smi", Verdict: CannotRun, Note: "too few"},
		}}}}},
		Settings: []Setting{{"alpha", "0.2"}, {"look", name}},
	}
}

func save(t *testing.T, name string, write func(io.Writer) error) string {
	t.Helper()
	var content bytes.Buffer
	if err := write(&content); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error { _, err := io.WriteString(w, s); return err }
}

func TestMergeReturnsWhatWasSaved(t *testing.T) {
	a, b := sample("a.npy"), sample("b.npy")
	got, err := Merge([]string{
		save(t, "a.json", a.WriteJSON), save(t, "b.parquet", b.WriteParquet),
		save(t, "c.failed", text("c d.npy\r\nbfkit: warning: odd\nbfkit: error: c d.npy: cut short\nbfkit: hint: copy it again\n")),
	})
	if err != nil {
		t.Fatal(err)
	}
	want := &Results{
		Captures: slices.Concat(a.Captures, b.Captures),
		Failures: []Failure{{"c d.npy", "cut short; hint: copy it again"}},
		Settings: []Setting{{"alpha", "0.2"}, {"look", "a.npy | b.npy"}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestMergeRefuses(t *testing.T) {
	for content, want := range map[string]string{
		``: "cut short",
		`{"format_version":1,"kind":"report","captures":[{`:   "cut short",
		`{"format_version":1,"kind":"weights"}`:               "not results",
		`{"format_version":7,"kind":"report","captures":3}`:   "version 7, but this bfkit reads up to version 1",
		`{"format_version":1,"kind":"report","captures":3}`:   "damaged",
		`{"format_version":1,"kind":"report","studies":[{}]}`: "cannot be merged",
	} {
		if _, err := Merge([]string{save(t, "x.json", text(content))}); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "x.json") {
			t.Errorf("%s: got %v, want %q", content, err, want)
		}
	}
}

func TestFormatVersion1Opens(t *testing.T) {
	for _, name := range []string{"report.json", "report.parquet"} {
		r, err := Merge([]string{"../../../testdata/format-v1/" + name})
		if err != nil {
			t.Fatal(err)
		}
		c := r.Captures[0]
		das := c.Looks[0].Scores[0]
		if c.Sensors != 8 || c.Basis != Estimate || das.Method != "das" || math.Abs(das.WhiteNoiseGain.Float()-Decibels(8)) > 1e-9 || das.SINR.Known() || !das.TestOff.Known() {
			t.Errorf("%s: read as %+v", name, c)
		}
	}
}

func TestCSVKeepsTextAsText(t *testing.T) {
	for _, name := range []string{"=1+1", "+a", "-a", "@a", "\t=a", " =a"} {
		var out bytes.Buffer
		if err := sample(name).WriteCSV(&out); err != nil {
			t.Fatal(err)
		}
		rows, err := csv.NewReader(&out).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		cell := func(column string) string { return rows[1][slices.Index(rows[0], column)] }
		if cell("capture") != "'"+name || cell("test_sinr_on_db") != "-1.5" || cell("sinr_db") != "" {
			t.Errorf("%q: got %q", name, rows[1])
		}
	}
}

func TestQuantile(t *testing.T) {
	if got := Quantile(0.25, []float64{4, math.NaN(), 1, 3, 2}); got != 1.75 {
		t.Errorf("got %v, want 1.75", got)
	}
}

func FuzzDecode(f *testing.F) {
	for _, write := range []func(io.Writer) error{sample("a").WriteJSON, sample("a").WriteParquet} {
		var seed bytes.Buffer
		if err := write(&seed); err != nil {
			f.Fatal(err)
		}
		f.Add(seed.Bytes())
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if r, err := decode(content); err == nil {
			if err := r.WriteCSV(io.Discard); err != nil {
				t.Error(err)
			}
		}
	})
}
