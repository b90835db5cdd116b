package compat_test

import (
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// flatten writes the API of some packages as the source of a single package, in
// which fvsa/formats/table.Mesh is Formats_table_Mesh. The module's other types
// that the API reaches are declared too, under unexported names.
//
// apidiff compares a type from another package by its path and name alone. It
// would take a move behind an alias for a break, and miss a field that such a
// type has lost. Within one package it matches types by use and compares them in full.
func flatten(public []*types.Package) string {
	f := &flattener{public: public, declared: map[string]string{}, packages: map[string]*types.Package{}}
	for _, pkg := range public {
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				f.declare(object)
			}
		}
	}
	lines := []string{"package api\n"}
	for _, path := range slices.Sorted(maps.Keys(f.packages)) {
		if !isOurs(path) {
			lines = append(lines, fmt.Sprintf("import %s %q", identifier(path), path))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(f.declared)) {
		lines = append(lines, f.declared[name])
	}
	return strings.Join(lines, "\n")
}

type flattener struct {
	public   []*types.Package
	declared map[string]string         // source, by flat name
	packages map[string]*types.Package // all that are mentioned, by path
}

func isOurs(path string) bool { return strings.HasPrefix(path, "fvsa/") }

var identifier = strings.NewReplacer("fvsa/", "", "/", "_", ".", "_", "-", "_", "~", "_").Replace

// declare returns an object's flat name.
func (f *flattener) declare(object types.Object) string {
	name := identifier(object.Pkg().Path()) + "_" + object.Name()
	if object.Exported() && slices.Contains(f.public, object.Pkg()) {
		name = strings.ToUpper(name[:1]) + name[1:]
	}
	if _, begun := f.declared[name]; !begun {
		f.declared[name] = "" // types may refer to themselves
		f.declared[name] = f.source(name, object)
	}
	return name
}

func (f *flattener) source(name string, object types.Object) string {
	switch object := object.(type) {
	case *types.Const:
		kind, value := f.spell(object.Type())+" ", object.Val().ExactString()
		if strings.HasPrefix(kind, "untyped") {
			kind = ""
		}
		if object.Val().Kind() == constant.Float {
			value = "1.0 * " + value // which may be a fraction of whole numbers
		}
		return fmt.Sprintf("const %s %s= %s", name, kind, value)
	case *types.Var:
		return fmt.Sprintf("var %s %s", name, f.spell(object.Type()))
	case *types.Func:
		return "func " + name + f.signature(object)
	}
	if alias, ok := object.Type().(*types.Alias); ok {
		return fmt.Sprintf("type %s%s = %s", name, f.parameters(alias.TypeParams(), true), f.spell(alias.Rhs()))
	}
	named := object.Type().(*types.Named)
	var methods []string
	for method := range named.Methods() {
		if !method.Exported() {
			continue
		}
		receiver := name + f.parameters(method.Signature().RecvTypeParams(), false)
		if _, byPointer := method.Signature().Recv().Type().(*types.Pointer); byPointer {
			receiver = "*" + receiver
		}
		methods = append(methods, fmt.Sprintf("\nfunc (%s) %s%s", receiver, method.Name(), f.signature(method)))
	}
	slices.Sort(methods)
	head := "type " + name + f.parameters(named.TypeParams(), true)
	return head + " " + f.definition(named.Underlying()) + strings.Join(methods, "")
}

func (f *flattener) signature(function *types.Func) string {
	return strings.TrimPrefix(f.spell(function.Type()), "func")
}

func (f *flattener) parameters(list *types.TypeParamList, constrained bool) string {
	var all []string
	for p := range list.TypeParams() {
		text := p.Obj().Name()
		if constrained {
			text += " " + f.spell(p.Constraint())
		}
		all = append(all, text)
	}
	if all == nil {
		return ""
	}
	return "[" + strings.Join(all, ", ") + "]"
}

// definition keeps of a struct's private fields only whether they allow ==.
func (f *flattener) definition(t types.Type) string {
	fields, ok := t.(*types.Struct)
	if !ok {
		return f.spell(t)
	}
	text, comparable := "struct {\n", true
	for field := range fields.Fields() {
		switch {
		case field.Embedded():
			text += "\t" + f.spell(field.Type()) + "\n"
		case field.Exported():
			text += "\t" + field.Name() + " " + f.spell(field.Type()) + "\n"
		default:
			comparable = comparable && types.Comparable(field.Type())
		}
	}
	if !comparable {
		text += "\t_ func()\n"
	}
	return text + "}"
}

var qualified = regexp.MustCompile(`«(.*?)»\.(\w+)`)

// spell writes a type with flat names, and declares those that are the module's.
func (f *flattener) spell(t types.Type) string {
	text := types.TypeString(t, func(pkg *types.Package) string {
		f.packages[pkg.Path()] = pkg
		return "«" + pkg.Path() + "»"
	})
	return qualified.ReplaceAllStringFunc(text, func(match string) string {
		parts := qualified.FindStringSubmatch(match)
		path, name := parts[1], parts[2]
		if !isOurs(path) {
			return identifier(path) + "." + name
		}
		return f.declare(f.packages[path].Scope().Lookup(name))
	})
}
