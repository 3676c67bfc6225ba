package job

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"time"

	"golang.org/x/sys/unix"

	"pgem/comm"
)

// A rank that waits for a message cannot tell a slow peer from a cut link, and would wait for
// ever. The peer's kernel can: it answers TCP's probes even while its rank computes, reads or is
// suspended. So each rank has the TCP connections that MPI made probed, and watches the answers.
//
// TCP_USER_TIMEOUT would not do: it also closes a connection whose peer is merely not reading,
// and Open MPI may go on waiting after a connection has failed.

const (
	linkTimeoutVariable = "PGEM_LINK_TIMEOUT"
	defaultLinkTimeout  = "45s"
	// probesInTimeout is how many probes an idle connection gets before it counts as cut.
	probesInTimeout = 9
	// headStart lets the launcher end the job after rank 0's message, before other ranks add theirs.
	headStart = 10 * time.Second
	// leastUnanswered keeps one lost packet from ending a job, since TCP probes a peer that is
	// not reading as seldom as every two minutes.
	leastUnanswered = 3
	// maxProbeSeconds and maxProbes are the most that Linux accepts.
	maxProbeSeconds, maxProbes = 32767, 127
)

// watchLinks makes the process end once another host of the job stops answering over TCP. Collective.
func (e *ending) watchLinks(c comm.Comm) error {
	if c.Transport() != comm.MPI {
		return nil
	}
	setting := cmp.Or(os.Getenv(linkTimeoutVariable), defaultLinkTimeout)
	timeout, err := time.ParseDuration(setting)
	if err != nil || timeout < 0 {
		return usageError{fmt.Errorf("%s must be a time such as 90s or 10m, or 0 for none, not %q", linkTimeoutVariable, setting)}
	}
	peers := remoteAddresses(c)
	if timeout == 0 || len(peers) == 0 {
		return nil
	}
	interval := min(max(timeout/probesInTimeout, time.Second), maxProbeSeconds*time.Second)
	if c.Rank() > 0 {
		timeout += interval + headStart
	}
	go func() {
		for ; ; time.Sleep(interval / 2) {
			for socket, address := range connections() {
				if rank, inJob := peers[address]; inJob && unanswered(socket, interval) > timeout {
					os.Exit(e.fail(fmt.Errorf("rank %d lost contact with the host of rank %d: %s has not answered for %v",
						c.Rank(), rank, address, timeout)))
				}
			}
		}
	}()
	return nil
}

// remoteAddresses maps the addresses of the job's other hosts to a rank on each. A connection to
// any other address, such as a name server's, says nothing about the job. Collective.
func remoteAddresses(c comm.Comm) map[netip.Addr]int {
	var own [][16]byte
	found, _ := net.InterfaceAddrs() // a host that cannot list them goes unwatched
	for _, address := range found {
		if prefix, err := netip.ParsePrefix(address.String()); err == nil {
			own = append(own, prefix.Addr().As16())
		}
	}
	peers := map[netip.Addr]int{}
	for rank, addresses := range comm.Gather(c, own) {
		for _, address := range addresses {
			peers[netip.AddrFrom16(address).Unmap()] = rank
		}
	}
	for _, address := range own {
		delete(peers, netip.AddrFrom16(address).Unmap())
	}
	return peers
}

// connections maps this process's connected IP sockets to their peers.
func connections() map[int]netip.Addr {
	peers := map[int]netip.Addr{}
	open, _ := os.ReadDir("/proc/self/fd")
	for _, entry := range open {
		socket, _ := strconv.Atoi(entry.Name())
		switch peer, _ := unix.Getpeername(socket); peer := peer.(type) {
		case *unix.SockaddrInet4:
			peers[socket] = netip.AddrFrom4(peer.Addr)
		case *unix.SockaddrInet6:
			peers[socket] = netip.AddrFrom16(peer.Addr).Unmap()
		}
	}
	return peers
}

// unanswered returns for how long a TCP connection's peer has ignored it, and has it probed at an
// interval from now on.
func unanswered(socket int, interval time.Duration) time.Duration {
	info, err := unix.GetsockoptTCPInfo(socket, unix.IPPROTO_TCP, unix.TCP_INFO)
	if err != nil {
		return 0
	}
	// Setting the idle time anew would send a probe at once. A failure leaves the connection as MPI had it.
	seconds := int(interval.Seconds())
	if idle, _ := unix.GetsockoptInt(socket, unix.IPPROTO_TCP, unix.TCP_KEEPIDLE); idle != seconds {
		_ = unix.SetsockoptInt(socket, unix.IPPROTO_TCP, unix.TCP_KEEPIDLE, seconds)
	}
	_ = unix.SetsockoptInt(socket, unix.IPPROTO_TCP, unix.TCP_KEEPINTVL, seconds)
	_ = unix.SetsockoptInt(socket, unix.IPPROTO_TCP, unix.TCP_KEEPCNT, maxProbes)
	_ = unix.SetsockoptInt(socket, unix.SOL_SOCKET, unix.SO_KEEPALIVE, 1)
	if max(info.Probes, info.Retransmits) < leastUnanswered {
		return 0
	}
	return time.Duration(info.Last_ack_recv) * time.Millisecond
}
