package input

import (
	"io/fs"
	"os"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

// kernelID differs between hosts even if their names do not, and is the same in all of a
// host's containers.
var kernelID = sync.OnceValue(func() string {
	if id, err := os.ReadFile("/proc/sys/kernel/random/boot_id"); err == nil {
		return string(id)
	}
	name, _ := os.Hostname()
	return name
})

func identify(file *os.File, info fs.FileInfo) identity {
	var system unix.Statfs_t
	local := unix.Fstatfs(int(file.Fd()), &system) != nil || IsLocal(uint32(system.Type))
	return identityOn(kernelID(), local, info.Sys().(*syscall.Stat_t))
}

func identityOn(host string, local bool, stat *syscall.Stat_t) identity {
	id := identity{inode: stat.Ino, size: stat.Size, modified: stat.Mtim.Nano(), changed: stat.Ctim.Nano()}
	// Hosts that are set up alike may give their copies one inode number, in one tick of the clock.
	if local {
		copy(id.storage.host[:], host)
		id.storage.device = uint64(stat.Dev) //nolint:unconvert // it has 32 bits on some processors
	}
	return id
}

// IsLocal reports whether a type of file system is that of a single host. Those for clusters are many more.
func IsLocal(magic uint32) bool {
	const zfs = 0x2fc12fc1
	switch magic {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC, unix.BCACHEFS_SUPER_MAGIC, zfs,
		unix.TMPFS_MAGIC, unix.RAMFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC, unix.MSDOS_SUPER_MAGIC, unix.EXFAT_SUPER_MAGIC,
		unix.SQUASHFS_MAGIC, unix.EROFS_SUPER_MAGIC_V1, unix.ISOFS_SUPER_MAGIC:
		return true
	}
	return false
}
