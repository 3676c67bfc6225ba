//go:build !linux

package job

import "pgem/comm"

func (*ending) watchLinks(comm.Comm) error { return nil }
