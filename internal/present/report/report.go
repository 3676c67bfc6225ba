// Package report is what a command tells its user at the end, as text or as JSON.
package report

import (
	"encoding/json"
	"io"
	"maps"
	"math"
	"slices"

	"pgem/algorithms/quality"
	"pgem/comm"
	"pgem/partition"
)

// Report describes one run. Its JSON keys are a contract with users' scripts.
type Report struct {
	Vertices  int64          `json:"vertices"`
	Edges     int64          `json:"edges"`
	Clusters  int            `json:"clusters,omitzero"`
	Ranks     int            `json:"ranks"`
	Transport comm.Transport `json:"transport"`
	Seed      uint64         `json:"seed"`
	// Quality and Parts are nil if the command has no partition.
	*Quality
	*Parts
	// Largest comes with Quality, and Runs if there were several.
	Largest []Cluster `json:"largest,omitzero"`
	Runs    *Runs     `json:"runs,omitzero"`
	// Truth and Agreement are nil unless true clusters were given.
	*Truth
	*Agreement
	// Survey is nil unless the graph itself is the subject.
	*Survey
	// Communities are those around the seeds of a local search.
	Communities []Community `json:"communities,omitzero"`

	Seconds      Seconds `json:"seconds"`
	PeakRSSBytes int64   `json:"peak_rss_bytes"`
	Phases       []Phase `json:"phases"`
	// Layout is scattered or ranges, and empty if no graph was read.
	Layout string `json:"layout,omitzero"`

	// These four are nil unless asked for, and the last three unless each rank is a process.
	CriticalPath  *CriticalPath `json:"critical_path,omitzero"`
	RankHeapBytes *OverRanks    `json:"rank_heap_bytes,omitzero"`
	RankRSSBytes  *OverRanks    `json:"rank_rss_bytes,omitzero"`
	RankCPUs      *OverRanks    `json:"rank_cpus,omitzero"` // the hardware threads that a rank is bound to
	// Host and Machine are rank 0's, and come with CriticalPath.
	Host    string `json:"host,omitzero"`
	Machine string `json:"machine,omitzero"`
	// Nodes and RanksPerNode come with CriticalPath too. The fullest node is first.
	Nodes        int   `json:"nodes,omitzero"`
	RanksPerNode []int `json:"ranks_per_node,omitzero"`

	// Notes say how the input was understood and cleaned.
	Notes []string `json:"-"`
	// Outputs are the files that were written.
	Outputs []string `json:"-"`
	// WithoutGraph says that the edges are unknown.
	WithoutGraph bool `json:"-"`
}

// Quality holds the measures of a partition, with weights in the input's units.
type Quality struct {
	NCut            float64       `json:"ncut"`
	EdgeCut         float64       `json:"edge_cut"`
	Within          float64       `json:"within"`
	Modularity      float64       `json:"modularity"`
	MeanConductance float64       `json:"mean_conductance"`
	Size            Span[int64]   `json:"size"`
	Volume          Span[float64] `json:"volume"`
}

// Truth counts the true clusters, and the vertices that have one.
type Truth struct {
	TrueClusters  int   `json:"true_clusters"`
	TruthVertices int64 `json:"truth_vertices"`
}

// Agreement holds the measures of a partition against the true clusters.
type Agreement struct {
	NMI       float64 `json:"nmi"`
	ARI       float64 `json:"ari"`
	RandIndex float64 `json:"rand_index"`
	Accuracy  float64 `json:"accuracy"`
}

// Community describes the community around one seed, which has the id of the graph's file.
type Community struct {
	Seed        string  `json:"seed"`
	Size        int     `json:"size"`
	Conductance float64 `json:"conductance"`
}

// Span summarises one number over the clusters.
type Span[T int64 | float64] struct {
	Min    T `json:"min"`
	Median T `json:"median"`
	Max    T `json:"max"`
}

// Seconds divides the wall-clock time. Total also covers the checks and the scoring.
type Seconds struct {
	Read    float64 `json:"read"`
	Compute float64 `json:"compute"`
	Write   float64 `json:"write"`
	Total   float64 `json:"total"`
}

// Phase is one stretch of a run. Several may have the same name.
type Phase struct {
	Name        string  `json:"name"`
	Seconds     float64 `json:"seconds"`
	Collectives int64   `json:"collectives"`
	BytesSent   int64   `json:"bytes_sent"` // summed over the ranks
	*CriticalShare
}

// CriticalPath is what compute would wait for if each rank had a core of its own: between each
// two collectives, the rank that works longest, the one that moves most bytes and the one with most messages.
type CriticalPath struct {
	CPUSeconds  float64 `json:"cpu_seconds"`
	Collectives int64   `json:"collectives"`
	Bytes       int64   `json:"bytes"`
	Messages    int64   `json:"messages"`
}

// CriticalShare is one phase's part of the CriticalPath.
type CriticalShare struct {
	CPUSeconds float64 `json:"critical_cpu_seconds"`
	Bytes      int64   `json:"critical_bytes"`
	Messages   int64   `json:"critical_messages"`
}

// OverRanks summarises a number that each rank has.
type OverRanks struct {
	Min  int64 `json:"min"`
	Mean int64 `json:"mean"`
	Max  int64 `json:"max"`
}

// SetScores records a partition's scores. A Weight of 1 stands for unit in the input.
func (r *Report) SetScores(s quality.Scores, unit float64) {
	// JSON has no infinity, which a sum of enormous weights would round to.
	inUnits := func(w partition.Weight) float64 { return min(float64(w)*unit, math.MaxFloat64) }
	r.Clusters = s.Clusters
	r.Quality = &Quality{
		NCut: s.NCut, EdgeCut: inUnits(s.EdgeCut), Within: s.Within,
		Modularity: s.Modularity, MeanConductance: s.MeanConductance,
		Size:   Span[int64](s.Size),
		Volume: Span[float64]{inUnits(s.Volume.Min), inUnits(s.Volume.Median), inUnits(s.Volume.Max)},
	}
}

// SetNodes records how the ranks lie on the nodes, given the name of each rank's node.
func (r *Report) SetNodes(hosts []string) {
	ranks := map[string]int{}
	for _, host := range hosts {
		ranks[host]++
	}
	r.Nodes, r.RanksPerNode = len(ranks), slices.Sorted(maps.Values(ranks))
	slices.Reverse(r.RanksPerNode)
}

// WriteJSON writes the report as one object on one line.
func (r *Report) WriteJSON(w io.Writer) error {
	if !r.WithoutGraph {
		return json.NewEncoder(w).Encode(r)
	}
	return json.NewEncoder(w).Encode(struct {
		*Report
		Edges struct{} `json:"edges,omitzero"` // hides the report's
	}{Report: r})
}
