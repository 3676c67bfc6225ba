// Command libpgem is the Go side of libpgem.so, which the Makefile builds as an archive and links
// with the entry points in c/. It only translates: internal/serve and internal/metis do the work.
package main

// #include <stdlib.h>
// #include "engine.h"
//
// // C.malloc would end the process where this returns null.
// static void *pgem_try_malloc(size_t bytes) { return malloc(bytes); }
import "C"

import (
	"errors"
	"slices"
	"strings"
	"unsafe"

	"pgem/cmd/libpgem/internal/metis"
	"pgem/cmd/libpgem/internal/serve"
	"pgem/graphio/csr"
	"pgem/internal/present/version"
)

func main() {}

var shared serve.Runtime

//export pgemStarted
func pgemStarted() {}

//export pgemVersion
func pgemVersion() *C.char { return C.CString(version.String()) }

//export pgemServe
func pgemServe(call *C.engine_call) {
	host := serve.Host{}
	if call.distributed != 0 {
		host.Join, call.threads = joiner(int(call.comm)), 1
	}
	host.Threads = shared.Enter(int(call.threads), call.mpi_started != 0)
	defer shared.Leave(host.Threads)

	o := serve.Guard(func() serve.Outcome {
		if call.metis != nil {
			return metisCall(call.metis).Serve(host)
		}
		return serveOwn(host, call.pgem)
	})
	message := strings.Join(o.Warnings, "\n")
	if o.Err != nil {
		message = o.Err.Error()
	}
	if call.status, call.summary, call.message = C.int(o.Status), C.CString(o.Summary), C.CString(message); o.Speaks {
		call.speaks = 1
	}
}

func metisCall(a *C.metis_arguments) *metis.Call {
	return &metis.Call{
		Routine: metis.Routine(a.routine), Preset: C.GoString(a.preset),
		Build: metis.Build{Index: csr.Type(a.index_type), Real: csr.Type(a.real_type), Minor: int(a.minor)},
		Nvtxs: a.nvtxs, Vtxdist: a.vtxdist, Xadj: a.xadj, Adjncy: a.adjncy, Vwgt: a.vwgt,
		Vsize: a.vsize, Adjwgt: a.adjwgt, Nn: a.nn, Ncommon: a.ncommon,
		Wgtflag: a.wgtflag, Numflag: a.numflag, Ncon: a.ncon, Nparts: a.nparts,
		Tpwgts: a.tpwgts, Ubvec: a.ubvec, Itr: a.itr, Options: a.options,
		Objval: a.objval, Part: a.part, Npart: a.npart, DualXadj: a.dual_xadj, DualAdjncy: a.dual_adjncy,
		Malloc: func(bytes int64) unsafe.Pointer { return C.pgem_try_malloc(C.size_t(bytes)) },
		Free:   func(p unsafe.Pointer) { C.free(p) },
	}
}

func serveOwn(host serve.Host, a *C.pgem_arguments) serve.Outcome {
	array := func(a C.pgem_array) csr.Array { return csr.Array{Data: a.data, Type: csr.Type(a._type)} }
	g, o := a.graph, a.options
	r := serve.Request{
		Method: serve.Method(a.method), Scored: a.scores != nil,
		Labels: csr.Array{Data: unsafe.Pointer(a.labels), Type: csr.Int32},
		Rows: csr.Rows{
			End: int64(g.vertices), Base: int64(g.base), Offsets: array(g.offsets), Neighbors: array(g.neighbors),
			Weights: array(g.edge_weights), VertexWeights: array(g.vertex_weights), VertexSizes: array(g.vertex_sizes),
			Constraints: int(g.constraints), Directed: g.directed != 0, Sources: array(g.sources), EndEdge: int64(g.edges),
		},
	}
	list := func(values *C.double, length C.int64_t) []float64 {
		if length < 0 || length > 0 && values == nil {
			r.Err = errors.New("imbalances or targets is null, or has a negative length")
			return nil
		}
		return slices.AppendSeq([]float64(nil), slices.Values(unsafe.Slice((*float64)(values), length)))
	}
	r.Options = serve.Options{
		K: int(o.k), Seed: uint64(o.seed), Preset: C.GoString(o.preset), Refine: o.refine != 0,
		Contiguous: o.contiguous != 0, BestEffort: o.best_effort != 0, Objective: C.GoString(o.objective), Balance: C.GoString(o.balance),
		Imbalance: float64(o.imbalance), MinWeight: float64(o.min_weight), MigrationCost: float64(o.migration_cost),
		Imbalances: list(o.imbalances, o.imbalances_length), Targets: list(o.targets, o.targets_length),
		Spread: float64(o.spread), Method: C.GoString(o.method), Resolution: float64(o.resolution),
	}
	host.Cancel = (*int32)(o.cancel)
	s, outcome := host.Serve(r)
	if a.scores != nil && outcome.Err == nil {
		*a.scores = C.pgem_scores{
			clusters: C.int64_t(s.Clusters), smallest: C.int64_t(s.Size.Min), largest: C.int64_t(s.Size.Max),
			edge_cut: C.double(s.Cut), ncut: C.double(s.NCut), modularity: C.double(s.Modularity),
			within: C.double(s.Within), mean_conductance: C.double(s.MeanConductance),
		}
	}
	return outcome
}
