package sigmf

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// known lists the extensions that are read, and those that only describe the
// equipment or label the signals, so that the samples mean the same without them.
var known = []string{"core", "spatial", "antenna", "capture_details", "signal", "traceability", "adsb", "wifi", "rfml", "modulation"}

// unknownRequired returns the extensions in core:extensions that a reader must
// know, and that are not known here.
func unknownRequired(extensions json.RawMessage) []string {
	var names []string
	var list []json.RawMessage
	var versions map[string]string // before SigMF 1.0: "optional", or the version that is required
	if json.Unmarshal(extensions, &list) == nil {
		for _, entry := range list {
			var e struct {
				Name     string
				Optional json.RawMessage
			}
			if json.Unmarshal(entry, &e) == nil && slices.Contains([]string{"false", "0"}, strings.ToLower(strings.Trim(string(e.Optional), `"`))) {
				names = append(names, e.Name)
			}
		}
	} else if json.Unmarshal(extensions, &versions) == nil {
		names = slices.DeleteFunc(slices.Sorted(maps.Keys(versions)), func(name string) bool { return versions[name] == "optional" })
	}
	return slices.DeleteFunc(names, func(name string) bool { return slices.Contains(known, name) })
}
