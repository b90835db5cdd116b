//go:build !linux

package memory

// AddressSpace is the memory that ulimit leaves. Only Linux enforces such a limit.
func AddressSpace() (left uint64, limited bool) { return 0, false }
