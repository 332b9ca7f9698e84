// Accuracy measures how near the beamformers come to the oracle on simulated
// scenes, and to each other on recordings, and prints Markdown tables.
//
//	go run ./bench/accuracy [-trials 200] [-recordings FOLDER] [-only table,random,…]
package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
)

// settings are the flags.
type settings struct {
	trials     int
	seed       uint64
	recordings string
	verbose    bool
}

var sections = []struct {
	name, title string
	run         func(settings) error
}{
	{"table", "The paper's scene and its variations: output SINR in dB", printPaper},
	{"random", "Random scenes: loss from the oracle in dB", printRandom},
	{"imperfect", "Imperfect arrays: mean loss from the oracle in dB, at SNRs of −10, 5 and 20 dB", printImperfect},
	{"hard", "Coloured noise, reflections and other trouble: output SINR in dB", printHard},
	{"recordings", "Recordings with a test signal: auto's SINR against the others, in dB", printRecordings},
	{"advice", "The method that evaluate advises on recordings, against the best, in dB", printAdvice},
	{"time", "Time from snapshots to weights", printTimes},
}

func main() {
	var s settings
	flag.IntVar(&s.trials, "trials", 200, "trials a scene")
	flag.Uint64Var(&s.seed, "seed", 1, "seed of all draws")
	flag.StringVar(&s.recordings, "recordings", "", "folder that holds mmwave/, microphones/, sonar/, cascade/ and infrasound/")
	flag.BoolVar(&s.verbose, "v", false, "list the cases that auto does worst on, with its reasons")
	only := flag.String("only", "table,random,imperfect,hard,recordings,advice,time", "sections to run")
	flag.Parse()
	for _, section := range sections {
		if !slices.Contains(strings.Split(*only, ","), section.name) {
			continue
		}
		fmt.Printf("## %s\n\n", section.title)
		if err := section.run(s); err != nil {
			fmt.Fprintln(os.Stderr, "accuracy:", err)
			os.Exit(1)
		}
		fmt.Println()
	}
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printHeader(cells ...string) {
	printRow(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}
