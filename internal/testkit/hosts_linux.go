package testkit

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// Hosts is a cluster on this machine. Each host is a network namespace with its own name (h0,
// h1, ...), shared memory and scratch folder, on a switch that leads nowhere else. Open MPI
// takes them for nodes, and uses TCP between them.
type Hosts struct {
	// Scratch is the path under which each host sees its own Disk. They share all other files.
	Scratch string

	tb     testing.TB
	count  int
	folder string
}

const hardwareAddress = "02:00:00:00:00:%02x"

// Scripts in the hosts' folder. "enter HOST PROGRAM ARGS..." runs a program on a host, and
// "login HOST COMMAND..." a shell command, as ssh does.
const (
	enterScript = `#!/bin/sh
folder=$(dirname "$0") host=$1
shift
exec ip netns exec "$(basename "$folder")-$host" unshare --uts --mount --ipc sh -ec '
  echo "$1" >/proc/sys/kernel/hostname
  mount -t tmpfs tmpfs /dev/shm
  mount --bind "$0/$1" "$0/scratch"
  shift
  exec "$@"' "$folder" "$host" "$@"
`
	loginScript = `#!/bin/sh
host=$1
shift
exec "$(dirname "$0")/enter" "$host" sh -c "$*"
`
)

// NewHosts makes hosts that last as long as the test, and whose processes end with it. It skips
// the test unless PGEM_TEST_HOSTS is set.
func NewHosts(tb testing.TB, count int) *Hosts {
	tb.Helper()
	NeedHosts(tb)
	// Open MPI keeps sockets here, so the path must be shorter than TempDir's.
	folder, err := os.MkdirTemp("", "pgem") //nolint:usetesting // see above
	h := &Hosts{Scratch: filepath.Join(folder, "scratch"), tb: tb, count: count, folder: folder}
	h.must(err)
	tb.Cleanup(func() { _ = os.RemoveAll(folder) })
	h.must(os.Mkdir(h.Scratch, 0o700))
	syscall.ForkLock.RLock() // a child forked meanwhile would hold the scripts open for writing, which stops them from running
	err = errors.Join(os.WriteFile(h.path("enter"), []byte(enterScript), 0o700), os.WriteFile(h.path("login"), []byte(loginScript), 0o700))
	syscall.ForkLock.RUnlock()
	h.must(err)
	h.addNamespace("switch")
	h.ip("switch", "link add bridge0 up type bridge")
	for host := range count {
		h.addHost(host)
	}
	return h
}

// NeedHosts skips the test unless NewHosts is asked for and possible.
func NeedHosts(tb testing.TB) {
	tb.Helper()
	if os.Getenv("PGEM_TEST_HOSTS") == "" {
		tb.Skip("set PGEM_TEST_HOSTS=1 to run jobs on several hosts")
	}
	NeedMPI(tb)
	Tool(tb, "ip")
	if os.Geteuid() != 0 || !isOpenMPI() {
		Missing(tb, "test hosts need root and Open MPI")
	}
}

func (h *Hosts) addHost(host int) {
	name := hostName(host)
	h.must(os.Mkdir(h.Disk(host), 0o700))
	h.addNamespace(name)
	h.ip("switch", "link add name %s up type veth peer name eth0 address "+hardwareAddress+" netns %s", name, host, h.namespace(name))
	h.ip(name, "address add %s/24 dev eth0", h.Address(host))
	h.ip(name, "link set lo up")
	h.Reconnect(host)
}

func (h *Hosts) addNamespace(name string) {
	Succeed(h.tb, "ip", "netns", "add", h.namespace(name))
	h.tb.Cleanup(func() {
		for _, pid := range h.processesIn(name) {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
		h.must(exec.Command("ip", "netns", "delete", h.namespace(name)).Run())
	})
}

// Mpirun returns the command line that starts a program from host 0, as so many ranks on each host.
func (h *Hosts) Mpirun(ranksEach int, line ...string) []string {
	var slots []string
	for host := range h.count {
		slots = append(slots, fmt.Sprintf("%s:%d", hostName(host), ranksEach))
	}
	launch := []string{
		h.path("enter"), hostName(0), "mpirun", "--allow-run-as-root", "--host", strings.Join(slots, ","), "--bind-to", "none",
		"--mca", "plm_rsh_agent", h.path("login"), "--mca", "plm_rsh_no_tree_spawn", "1", "--mca", "if_base_do_not_resolve", "1",
		"--mca", "btl", "self,vader,tcp", "--mca", "pml", "ob1", "--mca", "mpi_yield_when_idle", "1", "--mca", "orte_tmpdir_base", h.folder,
	}
	return append(launch, line...)
}

// Address is a host's IP address.
func (h *Hosts) Address(host int) string { return fmt.Sprintf("10.77.0.%d", host+1) }

// Disk is the folder that a host sees as Scratch.
func (h *Hosts) Disk(host int) string { return h.path(hostName(host)) }

// BytesSent is how much a host has put on the network.
func (h *Hosts) BytesSent(host int) (sent int64) {
	_, err := fmt.Sscan(Succeed(h.tb, "ip", "netns", "exec", h.namespace(hostName(host)), "cat", "/sys/class/net/eth0/statistics/tx_bytes"), &sent)
	h.must(err)
	return sent
}

// Drop makes the switch lose all packets from and to a host, with no sign to any host.
func (h *Hosts) Drop(host int) { h.ip("switch", "link set dev %s nomaster", hostName(host)) }

// Down takes a host's network interface down.
func (h *Hosts) Down(host int) { h.ip(hostName(host), "link set eth0 down") }

// Reconnect undoes Drop and Down.
func (h *Hosts) Reconnect(host int) {
	h.ip("switch", "link set dev %s master bridge0", hostName(host))
	h.ip(hostName(host), "link set eth0 up")
	// Otherwise the failure of ARP would tell of a Drop.
	for peer := range h.count {
		h.ip(hostName(host), "neighbour replace %s dev eth0 lladdr "+hardwareAddress, h.Address(peer), peer)
	}
}

// Running returns the ids of the processes on a host that run a program.
func (h *Hosts) Running(host int, program string) (pids []int) {
	for _, pid := range h.processesIn(hostName(host)) {
		if path, _ := os.Readlink(fmt.Sprintf("/proc/%d/exe", pid)); path == program {
			pids = append(pids, pid)
		}
	}
	return pids
}

func (h *Hosts) processesIn(name string) (pids []int) {
	list, err := exec.Command("ip", "netns", "pids", h.namespace(name)).Output() // Succeed stops working as the test ends
	h.must(err)
	for word := range strings.FieldsSeq(string(list)) {
		pid, err := strconv.Atoi(word)
		h.must(err)
		pids = append(pids, pid)
	}
	return pids
}

func (h *Hosts) ip(name, format string, args ...any) {
	h.tb.Helper()
	Succeed(h.tb, append([]string{"ip", "-netns", h.namespace(name)}, strings.Fields(fmt.Sprintf(format, args...))...)...)
}

func (h *Hosts) must(err error) {
	h.tb.Helper()
	if err != nil {
		h.tb.Fatal(err)
	}
}

func (h *Hosts) path(name string) string      { return filepath.Join(h.folder, name) }
func (h *Hosts) namespace(name string) string { return filepath.Base(h.folder) + "-" + name }
func hostName(host int) string                { return "h" + strconv.Itoa(host) }
