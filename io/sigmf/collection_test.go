package sigmf

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const bothForms = "\ufeff" + `{"collection": {"core:streams": [{"name": "b", "hash": ""}, ["a", ""]]}}`

func TestReadCollection(t *testing.T) {
	if names, err := ReadCollection(strings.NewReader(bothForms)); !slices.Equal(names, []string{"b", "a"}) || !IsCollection("x", []byte(bothForms)) {
		t.Errorf("%q, error %v", names, err)
	}
	for text, want := range map[string]string{
		bothForms[:30]:       "cut short",
		`{"collection": {}}`: "0 recordings",
		strings.Replace(bothForms, `"a"`, `"../a"`, 1): "not in its folder",
	} {
		if _, err := ReadCollection(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v lacks %q", text, err, want)
		}
	}
}

func FuzzCollection(f *testing.F) {
	f.Add(bothForms)
	f.Fuzz(func(t *testing.T, text string) {
		names, err := ReadCollection(strings.NewReader(text))
		if err == nil && (len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return !filepath.IsLocal(name + MetaExt) })) {
			t.Errorf("names %q", names)
		}
	})
}
