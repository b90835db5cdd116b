package rundir

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"fvsa/internal/fault"
)

// ErrLocked means that another process is writing to the directory.
var ErrLocked = errors.New("another fvsa process is writing there")

const (
	// lockFile stays for good: removing it would let two writers lock two files.
	lockFile = ".lock"
	// heldVariable names the directory that an ancestor has locked for this process.
	heldVariable = "FVSA_LOCK_HELD"
	// lockPatience outlasts the glance that Busy takes.
	lockPatience = 250 * time.Millisecond
)

// Lock is the right to write to a directory. The system takes it back when
// its process ends, however that happens.
type Lock struct {
	path string
	file *flock.Flock
	// Unenforced is set on a file system that has no locks.
	Unenforced bool
}

// LockAlone makes the caller the only writer of an existing directory.
func LockAlone(path string) (*Lock, error) {
	return acquire(path, (*flock.Flock).TryLock)
}

// LockShared admits stage commands side by side, and keeps all other writers out.
func LockShared(path string) (*Lock, error) {
	if held, err := os.Stat(os.Getenv(heldVariable)); err == nil {
		if wanted, err := os.Stat(path); err == nil && os.SameFile(held, wanted) {
			return &Lock{path: path}, nil
		}
	}
	return acquire(path, (*flock.Flock).TryRLock)
}

func acquire(path string, try func(*flock.Flock) (bool, error)) (*Lock, error) {
	// NFS locks only a file that is open for writing.
	file := flock.New(filepath.Join(path, lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	// Tries are counted, as on a busy machine a deadline can pass before the first.
	const retries = 10
	locked, err := try(file)
	for i := 0; i < retries && !locked && err == nil; i++ {
		time.Sleep(lockPatience / retries)
		locked, err = try(file)
	}
	switch {
	case locked:
		return &Lock{path: path, file: file}, nil
	case err == nil:
		return nil, inUse(path)
	case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.ENOLCK):
		return &Lock{path: path, Unenforced: true}, nil
	default:
		return nil, err
	}
}

func inUse(path string) error {
	return fault.Input("%s is in use: %w; wait for it to end, or stop it", path, ErrLocked)
}

// Lend is the environment entry that lets a child's stage commands write
// under this lock.
func (l *Lock) Lend() (string, error) {
	path, err := filepath.Abs(l.path)
	return heldVariable + "=" + path, err
}

// Release gives the lock up.
func (l *Lock) Release() {
	if l.file != nil {
		_ = l.file.Unlock() // the end of the process does it too
	}
}

// Busy reports whether a run, a resume or the Make rules are at work here.
func (d *Dir) Busy() bool {
	file := flock.New(d.Join(lockFile), flock.SetFlag(os.O_RDONLY))
	defer file.Close()
	free, err := file.TryRLock()
	return err == nil && !free
}
