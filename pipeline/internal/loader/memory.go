package loader

import (
	"os"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/pbnjay/memory"

	"fvsa/internal/fault"
)

// availableMemory is what FVSA_MEMORY allows, or else the least of the
// machine's memory and its container's limit. It is 0 if unknown.
func availableMemory() (uint64, error) {
	if setting := os.Getenv("FVSA_MEMORY"); setting != "" {
		allowed, err := humanize.ParseBytes(setting)
		if err != nil {
			return 0, fault.Input("FVSA_MEMORY is %q; write an amount like 16GB", setting)
		}
		return allowed, nil
	}
	total := memory.TotalMemory()
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		data, _ := os.ReadFile(path) // absent outside Linux containers
		if limit, err := strconv.ParseUint(strings.TrimSpace(string(data)), 10, 64); err == nil {
			total = min(total, limit)
		}
	}
	return total, nil
}
