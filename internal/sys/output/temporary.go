package output

import (
	"crypto/rand"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
	"time"
)

// pending holds the temporary names that an interrupt must remove.
var pending = struct {
	sync.Mutex
	names map[string]bool
	watch sync.Once
}{names: map[string]bool{}}

// openTemporary opens a file in the target's folder. Where the system allows,
// the file has no name, so that not even SIGKILL can leave it behind.
func (f *File) openTemporary() (err error) {
	if f.file, err = openUnnamed(filepath.Dir(f.target)); err == nil {
		return nil
	}
	return f.openNamed()
}

func (f *File) openNamed() error {
	return f.nameTemporary(func(name string) (err error) {
		f.file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		return err
	})
}

// nameTemporary has create make a file of a fresh name beside the target.
func (f *File) nameTemporary(create func(name string) error) error {
	pending.watch.Do(removeOnInterrupt)
	pending.Lock()
	defer pending.Unlock()
	folder, _ := filepath.Split(f.target)
	name := folder + ".bfkit-" + rand.Text()[:12] + ".tmp"
	if err := create(name); err != nil {
		return err
	}
	f.temporary, pending.names[name] = name, true
	return nil
}

// publish moves the finished file to the target.
func (f *File) publish() error {
	if f.temporary == "" {
		if linkUnnamed(f.file, f.target) == nil {
			return nil
		}
		// A link cannot replace a file, but a rename can.
		if err := f.nameTemporary(func(name string) error { return linkUnnamed(f.file, name) }); err != nil {
			return err
		}
	}
	if err := f.file.Close(); err != nil {
		return err
	}
	return os.Rename(f.temporary, f.target)
}

func (f *File) removeTemporary() {
	if f.temporary == "" {
		return
	}
	pending.Lock()
	defer pending.Unlock()
	os.Remove(f.temporary)
	delete(pending.names, f.temporary)
}

// removeOnInterrupt arranges to remove the pending files on a signal, and then
// to die of that signal, as shells and Make expect.
func removeOnInterrupt() {
	caught := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(caught, s)
		}
	}
	go func() {
		s := <-caught
		pending.Lock() // for good: no new name may appear
		for name := range pending.names {
			os.Remove(name)
		}
		signal.Stop(caught)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
			time.Sleep(time.Second)
		}
		os.Exit(1)
	}()
}
