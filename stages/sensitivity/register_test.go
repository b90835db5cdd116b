package sensitivity

import (
	"maps"
	"slices"
	"testing"

	"fvsa/internal/method"
)

func TestListedMethodsAreThoseRegistered(t *testing.T) {
	listed, registered := slices.Sorted(slices.Values(method.Names())), slices.Sorted(maps.Keys(algorithms))
	if !slices.Equal(listed, registered) {
		t.Errorf("internal/method lists %v, but there are algorithms for %v", listed, registered)
	}
}
