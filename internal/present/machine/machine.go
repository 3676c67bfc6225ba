// Package machine describes the node that a process runs on.
package machine

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
)

// Processor names this node's CPU and platform.
func Processor() string {
	platform := runtime.GOOS + "/" + runtime.GOARCH
	cpus, _ := os.ReadFile("/proc/cpuinfo")
	if model := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(cpus); model != nil {
		return string(model[1]) + ", " + platform
	}
	return platform
}

// Describe describes this node in a line.
func Describe() string {
	description := fmt.Sprintf("%s, %d cores", Processor(), installedCores())
	var kibibytes float64
	memory, _ := os.ReadFile("/proc/meminfo")
	if _, err := fmt.Sscanf(string(memory), "MemTotal: %f", &kibibytes); err == nil {
		description += fmt.Sprintf(", %.0f GiB", kibibytes/(1<<20))
	}
	return description
}

// Cores counts the cores that this process may use. Like Open MPI, it does not count hardware threads.
func Cores() int { return min(installedCores(), runtime.NumCPU()) }

func installedCores() int {
	cpus, _ := os.ReadFile("/proc/cpuinfo")
	cores := map[string]bool{}
	for _, ids := range regexp.MustCompile(`(?s)physical id\s*: (\d+).*?core id\s*: (\d+)`).FindAllStringSubmatch(string(cpus), -1) {
		cores[ids[1]+" "+ids[2]] = true
	}
	if len(cores) == 0 {
		return runtime.NumCPU()
	}
	return len(cores)
}
