package released

import (
	"regexp"
	"strings"
)

// helpFlag is a flag as a help page states it.
type helpFlag struct {
	name, alias string
	takesValue  bool
	byDefault   string
}

var (
	commandRow = regexp.MustCompile(`(?m)^  ([a-z-]+) `)
	// A flag's entry: its alias, name and value, then its usage, which may run on in deeper lines.
	flagEntry     = regexp.MustCompile(`(?m)^  (?:(-\w), )?(--[\w-]+)( \S+)?(.*(?:\n   .*)*)`)
	statedDefault = regexp.MustCompile(`\(default:? ([^)]*)\)`)
)

func helpCommands(page string) (names []string) {
	_, list, _ := strings.Cut(page, "\nCommands:\n")
	list, _, _ = strings.Cut(list, "\n\n")
	for _, row := range commandRow.FindAllStringSubmatch(list, -1) {
		names = append(names, row[1])
	}
	return names
}

func helpFlags(page string) (flags []helpFlag) {
	for _, entry := range flagEntry.FindAllStringSubmatch(page, -1) {
		f := helpFlag{name: entry[2], alias: entry[1], takesValue: entry[3] != ""}
		if stated := statedDefault.FindStringSubmatch(strings.Join(strings.Fields(entry[4]), " ")); stated != nil {
			f.byDefault = stated[1]
		}
		flags = append(flags, f)
	}
	return flags
}

func (m members) addHelp(path, page string) {
	for _, name := range helpCommands(page) {
		m[path+"/"+name] = member{form: "command"}
	}
	for _, f := range helpFlags(page) {
		at := path + "/" + f.name
		m[at] = member{form: "switch"}
		if f.takesValue {
			m[at] = member{form: "flag with a value"}
		}
		if f.alias != "" {
			m[at+"/"+f.alias] = member{form: "alias"}
		}
		if f.byDefault != "" {
			m[at+"/default"] = member{form: "default", text: f.byDefault}
		}
	}
}
