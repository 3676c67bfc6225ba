package peer

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgem/internal/testkit"
)

// buildWithStandIn compiles a C file against testdata/parmetis.h.
func buildWithStandIn(t *testing.T, source string, flags ...string) string {
	t.Helper()
	testkit.NeedMPI(t)
	program := filepath.Join(t.TempDir(), "program")
	testkit.Succeed(t, append([]string{testkit.Tool(t, "mpicc"), "-O1", "-Itestdata", "-I../../parmetis", "-o", program, source}, flags...)...)
	return program
}

func TestTargetWeightsSumToOneAtAnyK(t *testing.T) {
	if bad := testkit.Succeed(t, buildWithStandIn(t, "testdata/target_weights.c")); bad != "" {
		t.Errorf("bad tpwgts at K = %s", bad)
	}
}

func TestDriverSplitsByArcsAndAsksForTwoHops(t *testing.T) {
	driver := buildWithStandIn(t, "../../parmetis/driver.c", "-DPARMETIS_DBGLVL_TWOHOP=128")
	if library, err := DriverLibrary(t.Context(), driver); err != nil || !library.TwoHop {
		t.Errorf("got %+v, %v", library, err)
	}
	for _, c := range []struct {
		name, graph, owners string
		arcs                []int
	}{
		{"hub first", "7 6\n2 3 4 5 6 7\n1\n1\n% a comment\n1\n1\n1\n1\n", "0111111", []int{6, 6}},
		{"weights", "5 3 011\r\n9 2 1000000\n9 1 1000000\n9 4 1\n9 3 1 5 1\n9 4 1", "00112", []int{2, 3, 1}},
		{"hub last", "4 3\n4\n4\n4\n1 2 3\n\n", "0123", []int{1, 1, 1, 3}},
		{"no edges", "3 0\n\n\n\n", "011", []int{0, 0}},
	} {
		graph := filepath.Join(t.TempDir(), "graph")
		if err := os.WriteFile(graph, []byte(c.graph), 0o600); err != nil {
			t.Fatal(err)
		}
		printed := testkit.Succeed(t, testkit.Mpirun(t, len(c.arcs), driver, graph, "2", graph+".labels", "0.03", "1", "two-hop")...)
		for rank, arcs := range c.arcs {
			if want := fmt.Sprintf("rank %d has %d arcs, with options 128", rank, arcs); !strings.Contains(printed, want) {
				t.Errorf("%s: no %q in:\n%s", c.name, want, printed)
			}
		}
		if labels, err := os.ReadFile(graph + ".labels"); err != nil || strings.ReplaceAll(string(labels), "\n", "") != c.owners {
			t.Errorf("%s: the owners are %q, not %s; %v", c.name, labels, c.owners, err)
		}
	}
}
