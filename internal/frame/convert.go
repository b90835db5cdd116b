package frame

import (
	"math"
	"math/big"
	"slices"
	"strconv"
)

// complete decodes a column that must have a value in every row.
func (f *File) complete(name string) (any, error) {
	c, err := f.Column(name)
	if row := slices.Index(c.Null, true); err == nil && row >= 0 {
		return nil, f.Errorf("column %q is null in row %d: give every row a value", name, row)
	}
	return c.Values, err
}

// Numbers reads a column of any numeric type.
func (f *File) Numbers(name string) ([]float64, error) {
	values, err := f.complete(name)
	if err != nil {
		return nil, err
	}
	return f.floats(name, values)
}

// Floats is Numbers for a column whose values must be finite.
func (f *File) Floats(name string) ([]float64, error) {
	values, err := f.Numbers(name)
	for row, x := range values {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, f.Errorf("column %q is %v in row %d: give every row a finite number", name, x, row)
		}
	}
	return values, err
}

func (f *File) floats(name string, values any) ([]float64, error) {
	switch values := values.(type) {
	case []int32:
		return cast[float64](values), nil
	case []int64:
		return cast[float64](values), nil
	case []float64:
		return values, nil
	}
	return nil, f.Errorf("column %q is of type %s: store it as numbers", name, f.Fields[f.find(name)].Type)
}

// Ints reads a column of any numeric type whose values are whole and fit in T.
func Ints[T int | int32 | int64](f *File, name string) ([]T, error) {
	values, err := f.complete(name)
	if err != nil {
		return nil, err
	}
	switch values := values.(type) {
	case []T:
		return values, nil
	case []int64:
		return narrow[T](f, name, values)
	}
	floats, err := f.floats(name, values)
	if err != nil {
		return nil, err
	}
	return narrow[T](f, name, floats)
}

func narrow[T int | int32 | int64, S int64 | float64](f *File, name string, values []S) ([]T, error) {
	whole := cast[T](values)
	for row, x := range values {
		if S(whole[row]) != x {
			return nil, f.Errorf("column %q is %v in row %d: it must be a whole number that fits in %T",
				name, x, row, whole[row])
		}
	}
	return whole, nil
}

// Bools reads a column of booleans, or of the numbers 0 and 1.
func (f *File) Bools(name string) ([]bool, error) {
	values, err := f.complete(name)
	if flags, ok := values.([]bool); ok || err != nil {
		return flags, err
	}
	floats, err := f.floats(name, values)
	if err != nil {
		return nil, err
	}
	if row := slices.IndexFunc(floats, func(x float64) bool { return x != 0 && x != 1 }); row >= 0 {
		return nil, f.Errorf("column %q is %v in row %d: it must be true, false, 1 or 0", name, floats[row], row)
	}
	return mapped(floats, func(x float64) bool { return x == 1 }), nil
}

// Strings reads a column of text.
func (f *File) Strings(name string) ([]string, error) {
	values, err := f.complete(name)
	if texts, ok := values.([]string); ok || err != nil {
		return texts, err
	}
	return nil, f.Errorf("column %q is of type %s: store it as text", name, f.Fields[f.find(name)].Type)
}

type number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~float32 | ~float64
}

func cast[T, S number](values []S) []T {
	out := make([]T, len(values))
	for i, x := range values {
		out[i] = T(x)
	}
	return out
}

func mapped[T, S any](values []S, convert func(S) T) []T {
	out := make([]T, len(values))
	for i, x := range values {
		out[i] = convert(x)
	}
	return out
}

// unsigned64 keeps values whole, as int64, unless one is too large for that.
func unsigned64(values []uint64) any {
	if len(values) > 0 && slices.Max(values) > math.MaxInt64 {
		return cast[float64](values)
	}
	return cast[int64](values)
}

// decimal is the double nearest to digits · 10^−scale. Dividing would round twice.
func decimal(digits *big.Int, scale int32) float64 {
	x, _ := strconv.ParseFloat(digits.String()+"e"+strconv.Itoa(-int(scale)), 64) // out of range gives ±Inf
	return x
}

// half is the value of a 16-bit float. The library's conversion misreads subnormals.
func half(bits uint16) float64 {
	sign, exponent, fraction := float64(1-2*int(bits>>15)), int(bits>>10&0x1f), float64(bits&0x3ff)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		return sign * math.Ldexp(0x400+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
