package study

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fvsa/formats/problem"
	"fvsa/internal/fault"
	"fvsa/internal/method"
)

// Method is a way to find α, under the name that the user gave it.
type Method struct {
	Name string
	problem.Sensitivity
}

// Exact is the method that the others are measured against.
var Exact = problem.Sensitivity{Method: "woodbury", VoidFactor: 1}

// Starts are the starts of the conjugate gradients.
var Starts = []string{"equilibrium", "direction", "zero"}

// SampleMethods show each form that a method's name may take.
var SampleMethods = []string{"foci", "foci-s", "hoci-5", "cgm-1", "cgm-2js", "cgm-5j-direction", "woodbury", "naive"}

var methodName = regexp.MustCompile(
	`^(` + strings.Join(method.Names(), "|") + `)(?:-?(\d+))?(j)?(-?s)?(?:-(` + strings.Join(Starts, "|") + `))?$`)

// ParseMethods reads names in the paper's style: foci, foci-s, hoci-5, cgm-1,
// cgm-2js, cgm-5j-direction. The number is the order or the steps, j asks for
// Jacobi's preconditioner, and s sets the values of voids to zero.
func ParseMethods(names ...string) (methods []Method, err error) {
	for _, name := range names {
		parsed, err := parseMethod(strings.ToLower(strings.TrimSpace(name)))
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(methods, func(m Method) bool { return m.Name == parsed.Name }) {
			return nil, fault.Input("method %q is repeated: name each method once", name)
		}
		methods = append(methods, parsed)
	}
	return methods, nil
}

func parseMethod(name string) (Method, error) {
	examples := "write it like " + strings.Join(SampleMethods, ", ")
	match := methodName.FindStringSubmatch(name)
	if match == nil {
		return Method{}, fault.Input("there is no method %q: %s", name, examples)
	}
	m, number, jacobi, solidsOnly, start := method.Named(match[1]), match[2], match[3] != "", match[4] != "", match[5]
	iterative := m.Family == method.ConjugateGradients
	if m.Counted != (number != "") || !iterative && (jacobi || start != "") {
		return Method{}, fault.Input("method %q has a part missing or too many: %s", name, examples)
	}
	count, err := strconv.ParseInt(cmp.Or(number, "1"), 10, 32)
	if err != nil || count < 1 {
		return Method{}, fault.Input("method %q has %s for its order or steps: use a number from 1 to 2 billion",
			name, number)
	}

	s := problem.Sensitivity{Method: m.Name, VoidFactor: m.VoidFactor, Order: int(count)}
	if iterative {
		s = cgm(int(count), jacobi, cmp.Or(start, Starts[0]))
		s.Method, s.VoidFactor = m.Name, 1
	}
	if solidsOnly {
		s.VoidFactor = 0
	}
	return Method{name, s}, nil
}

func cgm(steps int, jacobi bool, start string) problem.Sensitivity {
	s := problem.Sensitivity{Method: "cgm", Steps: steps, Preconditioner: "none", Start: start}
	if jacobi {
		s.Preconditioner = "jacobi"
	}
	return s
}
