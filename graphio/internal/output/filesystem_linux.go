package output

import (
	"os"

	"golang.org/x/sys/unix"

	"pgem/graphio/internal/input"
)

// takesSeveralWriters reports whether a file's system is known to merge what processes write to
// different parts of it. AFS and many FUSE mounts keep only the copy that is closed last.
func takesSeveralWriters(file *os.File) bool {
	const lustre, gpfs, beegfs, panfs, gfs2 = 0x0bd00bd0, 0x47504653, 0x19830326, 0xaad7aaea, 0x01161970
	var system unix.Statfs_t
	if unix.Fstatfs(int(file.Fd()), &system) != nil {
		return false
	}
	switch uint32(system.Type) {
	case unix.NFS_SUPER_MAGIC, unix.CEPH_SUPER_MAGIC, unix.OCFS2_SUPER_MAGIC, lustre, gpfs, beegfs, panfs, gfs2:
		return true
	}
	return input.IsLocal(uint32(system.Type))
}
