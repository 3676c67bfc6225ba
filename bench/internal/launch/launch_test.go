package launch

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgem/internal/present/machine"
)

func leaveSchedulers(t *testing.T) {
	t.Helper()
	for _, name := range strings.Fields(`SLURM_JOB_ID SLURM_JOB_CPUS_PER_NODE SLURM_TASKS_PER_NODE PBS_JOBID PBS_NODEFILE
		LSB_JOBID LSB_DJOB_NUMPROC NSLOTS PE_HOSTFILE OMPI_MCA_btl OMPI_MCA_oob_tcp_if_include`) {
		t.Setenv(name, "")
	}
}

func TestCoresAreThoseOfTheAllocation(t *testing.T) {
	leaveSchedulers(t)
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"ompi": "# two\na slots=16 max_slots=32\n\nb slots=8 # slots=99\n", "pbs": "a\na\na\nb\nb\n"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	node := machine.Cores()
	for _, c := range []struct {
		options, env string
		want         allocation
	}{
		{"--bind-to core", "", allocation{node, node, true}},
		{"--host a:4,b:60", "", allocation{64, 64, false}},
		{"-hosts a,b,c", "", allocation{3 * node, 3 * node, false}},
		{"--hostfile=ompi", "SLURM_JOB_CPUS_PER_NODE=500", allocation{24, 24, false}},
		{"", "SLURM_JOB_CPUS_PER_NODE=72(x2),36 SLURM_TASKS_PER_NODE=1(x3)", allocation{180, 3, false}},
		{"", "PBS_NODEFILE=pbs", allocation{5, 5, false}},
		{"", "LSB_JOBID=1 LSB_DJOB_NUMPROC=96", allocation{96, 96, false}},
	} {
		t.Run(c.options+c.env, func(t *testing.T) {
			for setting := range strings.FieldsSeq(c.env) {
				name, value, _ := strings.Cut(setting, "=")
				t.Setenv(name, value)
			}
			if got, err := findAllocation(strings.Fields(c.options)); got != c.want || err != nil {
				t.Errorf("got %+v, %v; want %+v", got, err, c.want)
			}
		})
	}
	if _, err := findAllocation([]string{"-f", filepath.Join("absent", "hosts")}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing host file gave %v", err)
	}
}

func TestLaunchersGetWhatTheyNeed(t *testing.T) {
	leaveSchedulers(t)
	here, granted, line := allocation{2, 2, true}, allocation{2, 2, false}, []string{"L", "-x"}
	for _, c := range []struct {
		launcher Launcher
		ranks    int
		want     string
	}{
		{Launcher{line: line, allocation: here, openMPI: true}, 2, "L -x -n 2 P"},
		{Launcher{line: line, allocation: here, openMPI: true}, 3, "L -x --oversubscribe -n 3 P"},
		{
			Launcher{line: line, allocation: here, openMPI: true, root: true}, 1,
			"OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo L -x --allow-run-as-root -n 1 P",
		},
		{Launcher{line: line, allocation: granted, openMPI: true, root: true}, 2, "L -x --allow-run-as-root -n 2 P"},
		{Launcher{line: line, allocation: here, root: true}, 3, "L -x -n 3 P"},
		{Launcher{line: line, allocation: granted, srun: true}, 1, "GOMAXPROCS=1 L -x -n 1 P"},
		{Launcher{line: line, allocation: granted, srun: true}, 3, "L -x --overcommit -n 3 P"},
		{Launcher{line: line, allocation: here, srun: true}, 3, "L -x -n 3 P"},
		{*InProcess(), 1, "GOMAXPROCS=1 P --ranks 1"},
	} {
		job := c.launcher.Job(c.ranks, "P")
		if got := strings.Join(append(job.Env, job.Line...), " "); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
