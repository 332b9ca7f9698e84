package pipe

import (
	"os"

	"golang.org/x/sys/unix"
)

// Widen asks that f hold Size bytes, if it is a pipe that holds fewer. A refusal only costs time.
func Widen(f *os.File) {
	conn, err := f.SyscallConn()
	if err != nil {
		return
	}
	_ = conn.Control(func(fd uintptr) {
		if held, err := unix.FcntlInt(fd, unix.F_GETPIPE_SZ, 0); err == nil && held < Size {
			_, _ = unix.FcntlInt(fd, unix.F_SETPIPE_SZ, Size)
		}
	})
}
