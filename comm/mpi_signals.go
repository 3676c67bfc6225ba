//go:build mpi

package comm

/*
#include <signal.h>

// The requests to stop, and the faults that Go turns into panics.
static const int kept[] = {SIGHUP, SIGINT, SIGTERM, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
enum { KEPT = sizeof kept / sizeof *kept };

static struct sigaction actions[KEPT];
static stack_t stack;

static void pgem_save_handlers(void) {
	for (int i = 0; i < KEPT; i++) sigaction(kept[i], NULL, &actions[i]);
	sigaltstack(NULL, &stack);
}

static void pgem_restore_handlers(void) {
	sigaltstack(&stack, NULL);
	for (int i = 0; i < KEPT; i++) sigaction(kept[i], &actions[i], NULL);
}
*/
import "C"

import "runtime"

// keepSignals undoes what start does to the signal handlers. UCX, for one, installs its own as
// MPI loads it: SIGHUP would then turn on its log, and a nil pointer would not be a panic.
// UCX_DEBUG_SIGNO would not do: where UCX is linked it has read its settings by now, and
// complains of a new one on standard output.
func keepSignals(start func()) {
	runtime.LockOSThread() // a signal stack belongs to its thread
	defer runtime.UnlockOSThread()
	C.pgem_save_handlers()
	start()
	C.pgem_restore_handlers()
}
