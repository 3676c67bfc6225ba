package launch

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pgem/internal/present/machine"
	"pgem/internal/testkit"
)

func leaveSchedulers(t *testing.T) {
	t.Helper()
	for _, name := range strings.Fields(`SLURM_JOB_ID SLURM_JOB_CPUS_PER_NODE SLURM_TASKS_PER_NODE PBS_JOBID PBS_NODEFILE
		LSB_JOBID LSB_DJOB_NUMPROC NSLOTS PE_HOSTFILE SLURM_NTASKS FLUX_URI OMPI_MCA_btl OMPI_MCA_oob_tcp_if_include`) {
		t.Setenv(name, "")
	}
}

func TestCoresAreThoseOfTheAllocation(t *testing.T) {
	leaveSchedulers(t)
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"ompi": "# two\na slots=16 max_slots=32\n\nb slots=8 # slots=99\n", "pbs": "a\na\na\nb\nb\n",
		"bare": "a\nb\n", "ranks": "rank 0=a slot=0\nrank 1=b slot=1:0-2\nrank 2=a slot=1\n"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	node := machine.Cores()
	for _, c := range []struct {
		kind         kind
		options, env string
		want         allocation
	}{
		{openMPI, "--bind-to core", "", allocation{node, node, nil, true}},
		{openMPI, "--host a:4,b:60", "", allocation{64, 64, []int{4, 60}, false}},
		{openMPI, "-H a,b,c,b", "", allocation{4, 4, []int{1, 2, 1}, false}},
		{hydra, "-hosts a,b", "", allocation{2 * node, 2 * node, []int{node, node}, false}},
		{openMPI, "--default-hostfile bare", "", allocation{2 * node, 2 * node, []int{node, node}, false}},
		{openMPI, "--rankfile ranks", "", allocation{3, 3, []int{2, 1}, false}},
		{openMPI, "--hostfile=ompi", "SLURM_JOB_CPUS_PER_NODE=500", allocation{24, 24, []int{16, 8}, false}},
		{srun, "-H", "SLURM_JOB_CPUS_PER_NODE=72(x2),36 SLURM_TASKS_PER_NODE=1(x3)", allocation{180, 3, []int{72, 72, 36}, false}},
		{srun, "", "SLURM_JOB_CPUS_PER_NODE=8(x2) SLURM_TASKS_PER_NODE=4,3 SLURM_NTASKS=7", allocation{16, 7, []int{4, 3}, false}},
		{openMPI, "", "PBS_NODEFILE=pbs", allocation{5, 5, []int{3, 2}, false}},
		{openMPI, "", "LSB_JOBID=1 LSB_DJOB_NUMPROC=96", allocation{96, 96, nil, false}},
	} {
		t.Run(c.options+c.env, func(t *testing.T) {
			for setting := range strings.FieldsSeq(c.env) {
				name, value, _ := strings.Cut(setting, "=")
				t.Setenv(name, value)
			}
			if got, err := findAllocation(c.kind, strings.Fields(c.options)); !reflect.DeepEqual(got, c.want) || err != nil {
				t.Errorf("got %+v, %v; want %+v", got, err, c.want)
			}
		})
	}
	if _, err := findAllocation(hydra, []string{"-f", filepath.Join("absent", "hosts")}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing host file gave %v", err)
	}
}

func TestLaunchersGetWhatTheyNeed(t *testing.T) {
	leaveSchedulers(t)
	here, granted, line := allocation{2, 2, nil, true}, allocation{2, 2, nil, false}, []string{"L", "-x"}
	for _, c := range []struct {
		launcher Launcher
		ranks    int
		want     string
	}{
		{Launcher{line: line, allocation: here, kind: openMPI}, 2, "L -x -n 2 P"},
		{Launcher{line: line, allocation: here, kind: openMPI}, 3, "L -x --oversubscribe -n 3 P"},
		{
			Launcher{line: line, allocation: here, kind: openMPI, root: true}, 1,
			"OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo L -x --allow-run-as-root -n 1 P",
		},
		{Launcher{line: line, allocation: granted, kind: openMPI, root: true}, 2, "L -x --allow-run-as-root -n 2 P"},
		{Launcher{line: line, allocation: here, root: true}, 3, "L -x -n 3 P"},
		{Launcher{line: line, allocation: granted, kind: srun}, 1, "GOMAXPROCS=1 L -x --kill-on-bad-exit=1 -n 1 P"},
		{Launcher{line: line, allocation: granted, kind: srun}, 3, "L -x --kill-on-bad-exit=1 --overcommit -n 3 P"},
		{Launcher{line: line, allocation: here, kind: srun}, 3, "L -x --kill-on-bad-exit=1 -n 3 P"},
		{Launcher{line: []string{"L", "-K0"}, allocation: here, kind: srun}, 3, "L -K0 -n 3 P"},
		{*InProcess(), 1, "GOMAXPROCS=1 P --ranks 1"},
	} {
		c.launcher.Placement = Unplaced
		job := c.launcher.Job(c.ranks, "P")
		if got := strings.Join(append(job.Env, job.Line...), " "); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestPlacement(t *testing.T) {
	const slurm = "--kill-on-bad-exit=1 --nodes="
	for _, c := range []struct {
		kind      kind
		options   string
		placement Placement
		ranks     int
		want      string
	}{
		{openMPI, "", "", 2, "--map-by core --bind-to core:overload-allowed"},
		{openMPI, "", Spread, 13, "--oversubscribe --map-by node --bind-to core:overload-allowed"},
		{openMPI, "--bind-to none", Packed, 2, "--map-by core"},
		{openMPI, "--map-by=socket", "", 2, ""},
		{openMPI, "--map-by=socket", Packed, 2, "the ranks cannot be packed: the launcher's option --map-by=socket places them"},
		{hydra, "", Packed, 2, "-ppn 4 -bind-to core"},
		{hydra, "", Spread, 2, "-ppn 1 -bind-to core"},
		{srun, "", Packed, 4, slurm + "1 --distribution=block:block,NoPack --cpu-bind=cores"},
		{srun, "", Packed, 5, slurm + "2 --distribution=block:block,NoPack --cpu-bind=cores"},
		{srun, "--cpu-bind=none", Spread, 2, slurm + "2 --distribution=cyclic:cyclic"},
		{srun, "--cpu-bind=none", Spread, 8, slurm + "3 --distribution=cyclic:cyclic"},
		{srun, "-N2", "", 8, "--kill-on-bad-exit=1"},
		{unknown, "", "", 2, ""},
		{unknown, "", Spread, 2, "the ranks cannot be spread: only Open MPI, MPICH, srun and Flux can be told so"},
	} {
		l := Launcher{line: strings.Fields("L " + c.options), kind: c.kind, allocation: allocation{12, 12, []int{4, 4, 4}, false}}
		var got string
		if err := l.Place(c.placement); err != nil {
			got = err.Error()
		} else {
			line := l.Job(c.ranks).Line
			got = strings.Join(line[len(l.line):len(line)-2], " ")
		}
		if got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestFluxIsAskedForItsAllocation(t *testing.T) {
	leaveSchedulers(t)
	testkit.Tool(t, "sh")
	program := filepath.Join(t.TempDir(), "flux")
	if err := os.WriteFile(program, []byte("#!/bin/sh\n[ \"$1 $2\" = 'resource list' ] && echo 3 96\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	for uri, want := range map[string]string{
		"":         "500 cores: run -o exit-on-error -n 40",
		"instance": "96 cores: run -o exit-on-error --nodes=2 -o cpu-affinity=per-task -n 40",
	} {
		t.Setenv("FLUX_URI", uri)
		l, err := Find(t.Context(), []string{program, "run"})
		if err != nil {
			t.Fatal(err)
		}
		if err := l.Place(""); err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(l.Cores(500), " cores:", strings.TrimPrefix(l.Command(40), program)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
