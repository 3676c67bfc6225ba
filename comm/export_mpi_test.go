//go:build mpi

package comm

// HandleOf returns the communicator behind c, as a program that calls Join would have it.
func HandleOf(c Comm) Handle { return c.(*mpiRank).handle() }
