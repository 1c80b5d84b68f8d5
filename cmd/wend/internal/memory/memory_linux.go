package memory

import (
	"math"
	"os"
	"strconv"
	"strings"
	"syscall"
)

// available returns the least of the limits on address space, data and the container's memory.
func available() (bytes int64, limited bool) {
	bytes = math.MaxInt64
	if space, ok := resourceLimit(syscall.RLIMIT_AS); ok {
		reservedPages, _ := firstNumber("/proc/self/statm") // the runtime reserves much that it never uses
		bytes = max(space-reservedPages*int64(os.Getpagesize()), 0)
	}
	if data, ok := resourceLimit(syscall.RLIMIT_DATA); ok {
		bytes = min(bytes, data)
	}
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		if group, ok := firstNumber(path); ok {
			bytes = min(bytes, group)
		}
	}
	return bytes, bytes < math.MaxInt64
}

func resourceLimit(resource int) (int64, bool) {
	var limit syscall.Rlimit
	err := syscall.Getrlimit(resource, &limit)
	return int64(limit.Cur), err == nil && limit.Cur < math.MaxInt64
}

func firstNumber(path string) (int64, bool) {
	text, _ := os.ReadFile(path)
	first, _, _ := strings.Cut(strings.TrimSpace(string(text)), " ")
	n, err := strconv.ParseInt(first, 10, 64)
	return n, err == nil
}
