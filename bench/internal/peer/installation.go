package peer

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"pgem/bench/internal/launch"
)

// Installation is the absolute path of a folder with bin, include and lib, or empty if unknown.
type Installation string

// InstallationOf returns the installation that has a program in its bin.
func InstallationOf(program string) Installation {
	if target, err := filepath.EvalSymlinks(program); err == nil {
		program = target
	}
	return Installation(filepath.Dir(filepath.Dir(program)))
}

// find returns the path of a file in the installation, or "" if there is none.
func (i Installation) find(name string) string {
	path := filepath.Join(string(i), name)
	if _, err := os.Stat(path); i == "" || err != nil {
		return ""
	}
	return path
}

// ownMPI finds a program of the MPI that a conda environment brings with it.
func (i Installation) ownMPI(name string) string {
	if i.find("conda-meta") == "" {
		return ""
	}
	return i.find(filepath.Join("bin", name))
}

// Launcher is the one that the installation's programs need, or "" if they use the system's MPI.
func (i Installation) Launcher() string { return i.ownMPI("mpirun") }

// HasParMETIS reports whether the library's header is there.
func (i Installation) HasParMETIS() bool { return i.find("include/parmetis.h") != "" }

// BuildDriver compiles the source of the ParMETIS driver into a program.
func (i Installation) BuildDriver(ctx context.Context, source []byte, program string) error {
	if err := os.WriteFile(program+".c", source, 0o666); err != nil {
		return err
	}
	lib := cmp.Or(i.find("lib"), i.find("lib64"), string(i))
	job := launch.Job{Line: []string{
		cmp.Or(i.ownMPI("mpicc"), os.Getenv("MPICC"), "mpicc"), "-O2", "-o", program, program + ".c",
		"-I" + i.find("include"), "-L" + lib, "-Wl,-rpath," + lib, "-lparmetis", "-lmetis",
	}}
	if cmp.Or(i.find(filepath.Base(lib)+"/libGKlib.a"), i.find(filepath.Base(lib)+"/libGKlib.so")) != "" {
		job.Line = append(job.Line, "-lGKlib")
	}
	job.Line = append(job.Line, "-lm")
	if i.ownMPI("mpicc") != "" { // it would call conda's compiler, which is a package of its own
		job.Env = []string{"OMPI_CC=" + cmp.Or(os.Getenv("OMPI_CC"), "cc"), "MPICH_CC=" + cmp.Or(os.Getenv("MPICH_CC"), "cc")}
	}
	if _, err := job.Run(ctx); err != nil {
		return fmt.Errorf("cannot build the driver, which needs a C compiler, ParMETIS and METIS: %w", err)
	}
	return nil
}
