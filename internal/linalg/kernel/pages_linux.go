package kernel

import "golang.org/x/sys/unix"

// adviseHugePages asks for pages that cost a third as much to touch for the
// first time, and miss the TLB less. Without them the memory works all the same.
func adviseHugePages(raw []byte) { _ = unix.Madvise(raw, unix.MADV_HUGEPAGE) }
