// Package peer runs the partitioners that pgem is compared with, on METIS files.
package peer

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"pgem/bench/internal/launch"
)

// DefaultImbalance is gpmetis's.
const DefaultImbalance = 0.03

// Task is one partitioning.
type Task struct {
	// Graph is a file in a folder of the caller's own, since the labels go beside it.
	Graph string
	K     int
	Seed  uint64
	// Imbalance is by how much a part may exceed the average weight.
	Imbalance float64
	Limit     time.Duration
}

// Labels is the file that the partition goes to.
func (t Task) Labels() string { return fmt.Sprint(t.Graph, ".part.", t.K) }

// seed fits the narrowest idx_t.
func (t Task) seed() string { return strconv.FormatUint(t.Seed%(1<<31), 10) }

// imbalanceIn writes the imbalance as so many parts of a whole.
func (t Task) imbalanceIn(parts float64) (text string, whole bool) {
	text = strconv.FormatFloat(t.Imbalance*parts, 'g', 12, 64)
	return text, !strings.ContainsAny(text, ".e")
}

// Cost is what a partitioning took.
type Cost struct {
	ReadSeconds    float64 `json:"read_seconds"`
	ComputeSeconds float64 `json:"compute_seconds"`
	ProcessSeconds float64 `json:"-"`
	// PeakRSSBytes is summed over the processes, and 0 if unknown.
	PeakRSSBytes int64 `json:"peak_rss_bytes"`
	// AllocatedBytes is gpmetis's own count of its memory.
	AllocatedBytes int64 `json:"-"`
	// Caveat qualifies the figures.
	Caveat string `json:"-"`
	// Hosts names the node of each rank, as the ranks saw it.
	Hosts []string `json:"hosts"`
}

// Gpmetis runs the program of that name.
func Gpmetis(ctx context.Context, program string, t Task) (Cost, error) {
	line := []string{program, "-seed=" + t.seed()}
	if t.Imbalance != DefaultImbalance {
		thousandths, whole := t.imbalanceIn(1000)
		if !whole || t.Imbalance == 0 {
			return Cost{}, errors.New("gpmetis takes an imbalance in whole thousandths, from 0.001")
		}
		line = append(line, "-ufactor="+thousandths)
	}
	outcome, err := launch.Job{Line: append(line, t.Graph, strconv.Itoa(t.K)), Limit: t.Limit}.Run(ctx)
	if err != nil {
		return Cost{}, err
	}
	cost, err := readMetisLog(outcome)
	host, _ := os.Hostname() // only a label
	cost.Hosts = []string{host}
	return cost, err
}

func readMetisLog(o launch.Outcome) (Cost, error) {
	figures := regexp.MustCompile(`(?s)I/O:(.*?)sec.*?Partitioning:(.*?)sec.*?Max memory used:(.*?)MB`).FindStringSubmatch(o.Stdout)
	if figures == nil { // gpmetis exits with status 0 after some errors
		return Cost{}, fmt.Errorf("gpmetis printed no timings: %s\n%s%s", o.Complaint(), o.Stdout, o.Stderr)
	}
	cost := Cost{ProcessSeconds: o.Seconds, PeakRSSBytes: o.PeakRSSBytes}
	var mebibytes float64
	_, err := fmt.Sscan(strings.Join(figures[1:], " "), &cost.ReadSeconds, &cost.ComputeSeconds, &mebibytes)
	cost.AllocatedBytes = int64(mebibytes * (1 << 20))
	return cost, err
}
