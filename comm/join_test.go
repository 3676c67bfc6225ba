//go:build mpi

package comm_test

import (
	"errors"
	"fmt"
	"strings"

	"pgem/comm"
)

func init() { jobs["join"] = checkJoin }

// checkJoin stands for a solver that calls pgem on a part of its ranks, again and again.
func checkJoin(c comm.Comm) (err error) {
	comm.Split(c, c.Rank()/3, func(solver comm.Comm) {
		handle := comm.HandleOf(solver)
		for _, job := range []string{"error on all ranks", "panic on the last rank", "error on some ranks", "panic in a group", "error after the last collective"} {
			if got := comm.Join(handle, failingJobs[job]); !strings.Contains(fmt.Sprint(got), errPlanted.Error()) {
				err = errors.Join(err, fmt.Errorf("%s: rank %d got %q", job, c.Rank(), fmt.Sprint(got)))
			}
		}
		for round := range 3 {
			err = errors.Join(err, checkNothingIsLeftOver(handle, round))
		}
		err = errors.Join(err, comm.Join(handle, checkContract), checkReductions(solver))
	})
	return err
}

// checkNothingIsLeftOver has a rank fail in place of a broadcast that its root can finish alone.
func checkNothingIsLeftOver(handle comm.Handle, round int) error {
	_ = comm.Join(handle, func(c comm.Comm) error {
		if isLast(c) {
			return errPlanted
		}
		comm.Broadcast(c, 0, []int{-1})
		return nil
	})
	return comm.Join(handle, func(c comm.Comm) error {
		return sameLists([][]int{comm.Broadcast(c, 0, []int{round})}, [][]int{{round}})
	})
}
