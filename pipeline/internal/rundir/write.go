package rundir

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// WriteFile makes a file appear whole or not at all, creating its directory if
// need be, and returns once it would survive a power cut.
func WriteFile(path string, write func(io.Writer) error) error {
	return replace(path, true, write)
}

// WriteBytes is WriteFile for contents that are already in memory.
func WriteBytes(path string, data []byte) error {
	return WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// WriteUnsynced is WriteFile without the wait for the disk. After a power cut
// the file may be missing or cut short.
func WriteUnsynced(path string, write func(io.Writer) error) error {
	return replace(path, false, write)
}

// replace writes a temporary file beside path and renames it. That is atomic
// for other processes; only a durable one is also safe from a power cut.
func replace(path string, durable bool, write func(io.Writer) error) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("writing %s: %w", path, withoutPath(err))
		}
	}()
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return writeThrough(path, write)
	}
	file, err := createTemporary(path)
	if err != nil {
		return err
	}
	renamed := false
	defer func() {
		if !renamed {
			file.Close()
			os.Remove(file.Name())
		}
	}()
	if err := fill(file, durable, write); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return err
	}
	renamed = true
	if durable {
		syncDirectory(filepath.Dir(path))
	}
	return nil
}

// writeThrough serves a pipe or a device, which a rename would destroy.
func writeThrough(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	return fill(file, false, write)
}

// fill writes and closes a file.
func fill(file *os.File, durable bool, write func(io.Writer) error) error {
	buffer := bufio.NewWriter(file) // also remembers an error that write drops
	if err := write(buffer); err != nil {
		return err
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	if durable {
		if err := file.Sync(); err != nil {
			return err
		}
	}
	return file.Close()
}

const temporarySuffix = ".fvsa-tmp"

// isTemporary recognises what a killed writer leaves behind.
func isTemporary(name string) bool {
	return strings.HasPrefix(name, ".") && strings.HasSuffix(name, temporarySuffix)
}

// createTemporary respects the umask, which os.CreateTemp does not.
func createTemporary(path string) (*os.File, error) {
	folder := filepath.Dir(path)
	name := filepath.Join(folder, fmt.Sprintf(".%016x%s", rand.Uint64(), temporarySuffix))
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	file, err := os.OpenFile(name, flags, 0o666)
	if !errors.Is(err, fs.ErrNotExist) {
		return file, err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	return os.OpenFile(name, flags, 0o666)
}

// syncDirectory makes renames durable where the file system can.
func syncDirectory(path string) {
	if runtime.GOOS == "windows" {
		return
	}
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync() // some network file systems refuse
		folder.Close()
	}
}

// withoutPath drops the temporary file's name from an error of the system.
func withoutPath(err error) error {
	//nolint:errorlint // a wrapped one has context to keep
	if failure, ok := err.(*fs.PathError); ok && isTemporary(filepath.Base(failure.Path)) {
		return failure.Err
	}
	return err
}
