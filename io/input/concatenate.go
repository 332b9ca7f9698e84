package input

import (
	"fmt"
	"io"
	"os"
	"sort"
	"sync"

	"bfkit/internal/sys/fault"
)

// Concatenate returns the bytes of several files, one after another, as one input
// called name. They must be files on disk, of which one is open at a time.
func Concatenate(name string, paths []string) (*File, error) {
	c := &concatenation{paths: paths, starts: []int64{0}}
	for i, path := range paths {
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() {
			return nil, fault.WithHint(fmt.Errorf("%s: is not a file on disk", path), "check the name; `cat` joins pipes")
		}
		c.starts = append(c.starts, c.starts[i]+info.Size())
	}
	section := io.NewSectionReader(c, 0, c.starts[len(paths)])
	in := FromReader(name, section)
	in.section, in.file = section, c
	return in, nil
}

type concatenation struct {
	paths  []string
	starts []int64 // of each file, and then the end

	mutex sync.Mutex
	open  *os.File
	index int // of the open file
}

func (c *concatenation) ReadAt(p []byte, offset int64) (n int, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for n < len(p) && err == nil {
		i := sort.Search(len(c.paths), func(i int) bool { return c.starts[i+1] > offset })
		if i == len(c.paths) {
			return n, io.EOF
		}
		if c.open == nil || c.index != i {
			if err := c.Close(); err != nil {
				return n, err
			}
			if c.open, err = os.Open(c.paths[i]); err != nil {
				return n, err
			}
			c.index = i
		}
		var m int
		m, err = c.open.ReadAt(p[n:][:min(int64(len(p)-n), c.starts[i+1]-offset)], offset-c.starts[i])
		n, offset = n+m, offset+int64(m)
	}
	return n, err
}

func (c *concatenation) Close() error {
	open := c.open
	if c.open = nil; open == nil {
		return nil
	}
	return open.Close()
}
