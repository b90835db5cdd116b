// Package memory finds how much memory the program may use. Go cannot recover
// from running out, so whatever is large is measured against that first.
package memory

import (
	"os"
	"strconv"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"
	machine "github.com/pbnjay/memory"

	"fvsa/internal/fault"
)

// Available is what FVSA_MEMORY allows, or else the least of the machine's memory,
// its container's limit and what ulimit leaves. It is 0 if unknown.
func Available() (uint64, error) {
	if setting := os.Getenv("FVSA_MEMORY"); setting != "" {
		allowed, err := humanize.ParseBytes(setting)
		if err != nil {
			return 0, fault.Input("FVSA_MEMORY is %q; write an amount like 16GB", setting)
		}
		return allowed, nil
	}
	return ofSystem(), nil
}

var ofSystem = sync.OnceValue(func() uint64 {
	total := machine.TotalMemory()
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		data, _ := os.ReadFile(path) // absent outside Linux containers
		if limit, err := strconv.ParseUint(strings.TrimSpace(string(data)), 10, 64); err == nil {
			total = min(total, limit)
		}
	}
	if left, limited := AddressSpace(); limited {
		total = min(total, max(left, 1))
	}
	return total
})

// ReadFile is os.ReadFile, but refuses a file too large to hold beside what is made of it.
func ReadFile(path string) ([]byte, error) {
	const growth = 4
	available, err := Available()
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && available > 0 && uint64(info.Size()) > available/growth {
		return nil, fault.Input("%s is %s, so reading it needs about %s of memory, and there is %s; "+
			"use a smaller file, or %w", path, humanize.Bytes(uint64(info.Size())), humanize.Bytes(growth*uint64(info.Size())),
			humanize.Bytes(available), fault.ErrMemory)
	}
	return os.ReadFile(path)
}
