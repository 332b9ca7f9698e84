package cells

import (
	"os"

	"bfkit/internal/frontend"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
	"bfkit/io/input"
)

// isOrigin reports whether the file at path holds the samples that a stage file
// was made from, when it is read as they were. m has a digest of them.
func isOrigin(path string, m meta.Meta, flags options.CaptureFlags) bool {
	in, err := input.Open(path)
	if err != nil {
		return false
	}
	defer in.Close()
	flags.Selection, flags.Rate = m.Capture.Selection, m.Capture.GivenRate
	c, err := frontend.Open(in, flags.Reader(m.Sensors), false)
	if err != nil {
		return false
	}
	defer c.Close()
	digest, err := c.ReadDigest()
	return err == nil && meta.Digest(digest) == *m.Capture.Digest
}

// guardOrigin returns an error if an output would replace the capture that a stage
// file was made from. Down a pipe, no command line names both.
func guardOrigin(m meta.Meta, outputs []string) error {
	for _, path := range outputs {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || m.Capture.Digest == nil {
			continue
		}
		if isOrigin(path, m, options.CaptureFlags{}) {
			return fault.WithHint(fault.Usagef("the output would overwrite %s, the capture that the input was made from", path), "give the output another name")
		}
	}
	return nil
}
