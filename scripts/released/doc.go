// Package released checks today's bfkit against a released one. It is all tests:
// `make test-released` builds each commit of releases.txt (oldest first) and runs them.
//
// Each line of testdata/corpus is a shell command. It is run with both binaries, in a
// folder that holds the inputs it names. The release makes those inputs, stage files
// and reports among them, so the corpus also shows that stored files keep opening.
//
// Today's binary must succeed, and write every member that the release wrote, with the
// same type and shape, and values within 1e-6 of the member's largest. It may write
// more. The members of a help page are its flags, with their aliases and defaults.
// Plots and prose must only keep their format.
//
// A line that starts with ~ has results that may improve: the beams of auto and
// reconstruct, or evaluate's estimates. Those members must still be there.
//
// Where a release was wrong, say so under the line, with the release, the members as a
// failure names them (* stands for any text, and alone allows a refusal too), and why:
//
//	bfkit scan series.wav --fft 16 -o out.npz
//		corrected 023f5bf out.npz/power out.npz/peak_power: the level grew with --fft
//
// A mark that excuses no difference fails the test.
//
// A refactoring should change nothing at all. With -exact, every file, both output
// streams and the exit status must be the same byte for byte, and the refusals and
// warnings of testdata/messages are run as well:
//
//	go test ./scripts/released -exact -old OLD -new NEW -cache DIR
package released
