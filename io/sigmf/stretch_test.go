package sigmf

import (
	"reflect"
	"slices"
	"strings"
	"testing"
)

const (
	pair = `"spatial:element_geometry": [{"point": [0, 0, 0]}, {"point": [0, 0.1, 0]}]`
	trio = `"spatial:element_geometry": [{"unknown": true}, {"point": [0, 0, 0]}, {"point": [0, 0.2, 0]}]`
)

func twoChannels(t *testing.T, global, captures string) Meta {
	t.Helper()
	m, err := ReadMeta(strings.NewReader(`{"global": {"core:datatype": "ci8", "core:num_channels": 2` + global + `}, "captures": [` + captures + `]}`))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestStretches(t *testing.T) {
	m := twoChannels(t, `, "core:offset": 100, "spatial:channel_index": 1`, `{"core:sample_start": 100},
		{"core:sample_start": 110, "core:frequency": 1e9, `+pair+`}, {"core:sample_start": 120, "core:frequency": 2e9},
		{"core:sample_start": 130}, {"core:sample_start": 140, `+trio+`}`)
	narrow, wide := [][3]float64{{}, {0, 0.1, 0}}, [][3]float64{{}, {0, 0.2, 0}}
	want := []Stretch{{Frequency: 1e9, Positions: narrow}, {Start: 20, Frequency: 2e9, Positions: narrow}, {Start: 40, Frequency: 2e9, Positions: wide}}
	if !reflect.DeepEqual(m.Stretches, want) {
		t.Errorf("got %+v", m.Stretches)
	}
	if m = twoChannels(t, ", "+pair, ""); !reflect.DeepEqual(m.Stretches, []Stretch{{Positions: narrow}}) {
		t.Errorf("a global geometry gives %+v", m.Stretches)
	}
}

func TestUnusableGeometry(t *testing.T) {
	for geometry, want := range map[string]string{
		`[{"point": [0, 0, 0]}, {"point": [0, 0, 0]}]`:     "same place",
		`[{"point": [0, 0, 0]}]`:                           "has 1 points",
		`[{"point": [0, 0, 0]}, {"unknown": true}]`:        "as unknown",
		`[{"point": [0, 0, 0]}, {"point": [0, 1]}]`:        "channel 1",
		`[{"point": [0, null, 0]}, {"point": [0, 1, 0]}]`:  "channel 0",
		`[{"point": [0, 0, 0]}, {"point": ["0", "1", 0]}]`: "not a list",
	} {
		s := twoChannels(t, "", `{"spatial:element_geometry": `+geometry+`}`).Stretches[0]
		if s.Positions != nil || s.Unusable == nil || !strings.Contains(s.Unusable.Error(), want) {
			t.Errorf("%s: got %+v", geometry, s)
		}
	}
}

func TestUnknownExtensions(t *testing.T) {
	for _, extensions := range []string{
		`[{"name": "spatial", "optional": false}, {"name": "packed", "optional": false}, {"name": "notes", "optional": true}]`,
		`{"antenna": "v1.0.0", "packed": "v0.1", "notes": "optional"}`,
	} {
		if m := twoChannels(t, `, "core:extensions": `+extensions, ""); !slices.Equal(m.Unknown, []string{"packed"}) {
			t.Errorf("%s: got %q", extensions, m.Unknown)
		}
	}
}
