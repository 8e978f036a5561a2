package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strings"
)

// A check is one expression by which the engine decides to refuse something.
type check struct {
	// name is steady while the code around it changes: the file, the function and the expression.
	name       string
	start, end int
	// wrapper is the format of the probe's call, with the check's number and the expression.
	wrapper string
}

const (
	refusing  = "mutant.Refuses(%d, %s)"
	admitting = "!mutant.Refuses(%d, !(%s))"
	failing   = "mutant.Error(%d, %s)"
)

// A finder collects the checks of one file.
type finder struct {
	files    *token.FileSet
	source   []byte
	file     string
	function *ast.FuncDecl
	found    []check
}

// findChecks returns, in the order of the source:
//   - each alternative of a condition that leads to a refusal;
//   - each requirement of a condition that lets something through, in a function that otherwise refuses;
//   - in the files that read messages, where every error is a refusal, each call that is made for its error alone.
func findChecks(file string, source []byte) ([]check, error) {
	f := &finder{files: token.NewFileSet(), source: source, file: file}
	parsed, err := parser.ParseFile(f.files, file, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	for _, declaration := range parsed.Decls {
		if function, ok := declaration.(*ast.FuncDecl); ok && function.Body != nil && len(function.Body.List) > 0 {
			f.function = function
			ast.Inspect(function.Body, f.visit)
		}
	}
	slices.SortFunc(f.found, func(a, b check) int { return a.start - b.start })
	return f.found, nil
}

func (f *finder) visit(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.IfStmt:
		f.branch(node.Cond, node.Body.List)
		if made, ok := node.Init.(*ast.AssignStmt); ok && f.readsMessages() && !refuses(node.Body.List) {
			f.call(made, node.Cond)
		}
	case *ast.SwitchStmt:
		for _, statement := range node.Body.List {
			if clause := statement.(*ast.CaseClause); node.Tag == nil && len(clause.List) == 1 {
				f.branch(clause.List[0], clause.Body)
			}
		}
	}
	return true
}

func (f *finder) readsMessages() bool { return strings.HasPrefix(path.Base(f.file), "read") }

func (f *finder) branch(condition ast.Expr, body []ast.Stmt) {
	all := f.function.Body.List
	switch {
	case refuses(body):
		for _, alternative := range operands(condition, token.LOR) {
			f.add(alternative, alternative, refusing)
		}
	case succeeds(body) && refuses(all[len(all)-1:]):
		for _, requirement := range operands(condition, token.LAND) {
			f.add(requirement, requirement, admitting)
		}
	}
}

func (f *finder) call(made *ast.AssignStmt, condition ast.Expr) {
	call, isCall := made.Rhs[0].(*ast.CallExpr)
	left := types.ExprString(made.Lhs[0])
	if !isCall || (left != "err" && left != "_") || types.ExprString(condition) != "err != nil" {
		return
	}
	if callee := types.ExprString(call.Fun); callee != "cmp.Or" && callee != "errors.Join" {
		f.add(call, condition, refusing)
		return
	}
	for _, argument := range call.Args {
		f.add(argument, argument, failing)
	}
}

func (f *finder) add(named, wrapped ast.Expr, wrapper string) {
	offset := func(at token.Pos) int { return f.files.Position(at).Offset }
	text := strings.Join(strings.Fields(string(f.source[offset(named.Pos()):offset(named.End())])), " ")
	name := fmt.Sprintf("%s %s: %s", f.file, f.function.Name.Name, text)
	for n, first := 2, name; slices.ContainsFunc(f.found, func(c check) bool { return c.name == name }); n++ {
		name = fmt.Sprintf("%s (%d)", first, n)
	}
	f.found = append(f.found, check{name, offset(wrapped.Pos()), offset(wrapped.End()), wrapper})
}

func operands(expression ast.Expr, operator token.Token) []ast.Expr {
	if binary, ok := expression.(*ast.BinaryExpr); ok && binary.Op == operator {
		return append(operands(binary.X, operator), operands(binary.Y, operator)...)
	}
	return []ast.Expr{expression}
}

// refusals start the expressions that make a refusal, an error of the check's own, or an error status.
var refusals = []string{
	"refusal.Access(", "refusal.Credential(", "refusal.Message(", "refusal.New(", "refusal.NoUser(", "refusal.Opaque(", "refusal.Request(",
	"refuse(", "expired", "errors.New(", "fmt.Errorf(", "errors.Join(Err", "Err", "policyError(", "s.decline(", "&saml2.Status{",
}

// refuses reports whether the statements end by returning or keeping a refusal.
func refuses(statements []ast.Stmt) bool {
	var values []ast.Expr
	if len(statements) > 0 {
		switch last := statements[len(statements)-1].(type) {
		case *ast.ReturnStmt:
			values = last.Results
		case *ast.AssignStmt:
			values = last.Rhs
		}
	}
	return slices.ContainsFunc(values, func(value ast.Expr) bool {
		return slices.ContainsFunc(refusals, func(start string) bool { return strings.HasPrefix(types.ExprString(value), start) })
	})
}

// succeeds reports whether the statements return with no error, and do nothing else.
func succeeds(statements []ast.Stmt) bool {
	if len(statements) != 1 {
		return false
	}
	only, returns := statements[0].(*ast.ReturnStmt)
	return returns && len(only.Results) > 0 && types.ExprString(only.Results[len(only.Results)-1]) == "nil"
}

// withProbes wraps each check in a call of the probe. They get the numbers after the given one.
func withProbes(source []byte, checks []check, after int) string {
	var text strings.Builder
	done := 0
	for i, c := range checks {
		text.Write(source[done:c.start])
		fmt.Fprintf(&text, c.wrapper, after+i+1, source[c.start:c.end])
		done = c.end
	}
	text.Write(source[done:])
	return text.String()
}
