package memory

import (
	"fmt"
	"math"
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

// AddressSpace is the memory that ulimit -v and ulimit -d leave, if either is set.
var AddressSpace = sync.OnceValues(func() (left uint64, limited bool) {
	var all, data, unused uint64 // pages that the runtime has already mapped
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(text), &all, &unused, &unused, &unused, &unused, &data)
	}
	left = math.MaxUint64
	for resource, pages := range map[int]uint64{unix.RLIMIT_AS: all, unix.RLIMIT_DATA: data} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur != unix.RLIM_INFINITY {
			left, limited = min(left, limit.Cur-min(limit.Cur, pages*uint64(os.Getpagesize()))), true
		}
	}
	// The heap grows in steps, and never unmaps the gaps between large arrays.
	const step = 64 << 20
	return (left - min(left, step)) / 3 * 2, limited
})
