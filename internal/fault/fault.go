// Package fault tells errors in what a user supplied from all other failures,
// so that the command can exit with 2 for the first kind and 1 for the second.
package fault

import (
	"errors"
	"fmt"
)

// ErrInput is what errors.Is finds in every error made by Input.
var ErrInput = errors.New("bad input")

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

func (inputError) Is(target error) bool { return target == ErrInput }

// Input formats an error that the user can cure by changing a file, key or
// flag. The message should name that thing and the cure.
func Input(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// IsInput reports whether err wraps an error made by Input.
func IsInput(err error) bool { return errors.Is(err, ErrInput) }

// ErrMemory ends, as its cure, every refusal for want of memory.
var ErrMemory = errors.New("set FVSA_MEMORY to the amount to allow")
