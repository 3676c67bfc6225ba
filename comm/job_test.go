package comm_test

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"testing"
	"time"

	"pgem/comm"
	"pgem/internal/testkit"
)

// The test binary doubles as a program that runs one of the jobs below through comm.Main.
const (
	jobVariable   = "PGEM_TEST_JOB"
	ranksVariable = "PGEM_TEST_RANKS"

	failureStatus = 7
	failurePrefix = "job failed: "
	staggeredJob  = "errors one after another"
)

var errPlanted = errors.New("planted fault")

var jobs = map[string]func(comm.Comm) error{
	"contract": checkContract,
	"huge":     checkHugeMessage,
}

var failingJobs = map[string]func(comm.Comm) error{
	"error on the first rank": failOn(func(c comm.Comm) bool { return c.Rank() == 0 }, plantedError),
	"error on the last rank":  failOn(isLast, plantedError),
	"error on some ranks":     failOn(isEven, plantedError),
	"error on all ranks":      failOn(func(comm.Comm) bool { return true }, plantedError),
	"panic on the last rank":  failOn(isLast, plantedPanic),
	"panic on some ranks":     failOn(isEven, plantedPanic),
	"panic on all ranks":      failOn(func(comm.Comm) bool { return true }, plantedPanic),
	"panic in a group": func(c comm.Comm) (err error) {
		comm.Split(c, c.Rank()%2, func(group comm.Comm) {
			err = failOn(func(comm.Comm) bool { return isLast(c) }, plantedPanic)(group)
		})
		return err
	},
	"error after the last collective": func(c comm.Comm) error {
		if comm.Sum(c, int64(1)); isLast(c) {
			return errPlanted
		}
		return nil
	},
	// Lower ranks fail after the last one has spoken, but before the launcher ends them.
	staggeredJob: func(c comm.Comm) error {
		if comm.Sum(c, int64(1)); !isLast(c) {
			time.Sleep(1200 * time.Millisecond)
		}
		return errPlanted
	},
}

func isLast(c comm.Comm) bool { return c.Rank() == c.Size()-1 }
func isEven(c comm.Comm) bool { return c.Rank()%2 == 0 }
func plantedError() error     { return errPlanted }
func plantedPanic() error     { panic(errPlanted) }

// failOn leaves the healthy ranks waiting in a collective.
func failOn(chosen func(comm.Comm) bool, fault func() error) func(comm.Comm) error {
	return func(c comm.Comm) error {
		if comm.Sum(c, int64(1)); chosen(c) {
			return fault()
		}
		comm.Gather(c, []int32{1})
		return nil
	}
}

func TestMain(m *testing.M) {
	name := os.Getenv(jobVariable)
	if name == "" {
		os.Exit(m.Run())
	}
	job := jobs[name]
	if job == nil {
		job = failingJobs[name]
	}
	ranks, _ := strconv.Atoi(os.Getenv(ranksVariable))
	os.Exit(comm.Main(ranks, func(c comm.Comm) error {
		err := job(c)
		if err == nil && c.Rank() == 0 {
			fmt.Printf("%d %s ranks\n", c.Size(), c.Transport())
		}
		return err
	}, func(err error) int {
		fmt.Fprintf(os.Stderr, "%s%v\n", failurePrefix, err)
		if name == staggeredJob {
			time.Sleep(time.Second) // as a large job takes to abort
		}
		return failureStatus
	}))
}

// launcher runs a job as processes of its own.
type launcher func(t *testing.T, job string, ranks int) testkit.Outcome

func onEachTransport(t *testing.T, test func(*testing.T, comm.Transport, launcher)) {
	t.Helper()
	t.Run(string(comm.InProcess), func(t *testing.T) {
		test(t, comm.InProcess, func(t *testing.T, job string, ranks int) testkit.Outcome {
			env := []string{jobVariable + "=" + job, ranksVariable + "=" + strconv.Itoa(ranks), "GORACE=atexit_sleep_ms=0"}
			return testkit.Execute(t, env, os.Args[0])
		})
	})
	t.Run(string(comm.MPI), func(t *testing.T) { test(t, comm.MPI, underMpirun(testkit.BuildMPITests(t))) })
}

func underMpirun(program string) launcher {
	return func(t *testing.T, job string, ranks int) testkit.Outcome {
		return testkit.Execute(t, []string{jobVariable + "=" + job}, testkit.Mpirun(t, ranks, program)...)
	}
}
