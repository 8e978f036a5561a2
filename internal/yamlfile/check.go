package yamlfile

import (
	"encoding"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
)

var selfDecoding = []reflect.Type{
	reflect.TypeFor[yaml.BytesUnmarshaler](), reflect.TypeFor[yaml.InterfaceUnmarshaler](), reflect.TypeFor[yaml.NodeUnmarshaler](),
}

// check walks the document beside the Go type, since the library's own errors name neither the key nor a choice.
func (d Document) check(node ast.Node, target reflect.Type, path string) error {
	for target.Kind() == reflect.Pointer {
		target = target.Elem()
	}
	switch node := node.(type) {
	case nil, *ast.NullNode, *ast.AliasNode:
		return nil
	case *ast.AnchorNode:
		return d.checkInPlace(&node.Value, target, path)
	case *ast.TagNode:
		return d.check(node.Value, target, path)
	}
	if slices.ContainsFunc(selfDecoding, reflect.PointerTo(target).Implements) || target.Kind() == reflect.Interface {
		return nil
	}
	_, isText := reflect.New(target).Interface().(encoding.TextUnmarshaler)
	switch kind := target.Kind(); {
	case isText:
	case kind == reflect.Struct, kind == reflect.Map:
		return d.checkMapping(node, target, path)
	case kind == reflect.Slice && target.Elem().Kind() != reflect.Uint8:
		sequence, ok := node.(*ast.SequenceNode)
		if !ok {
			return d.mistake(node, path, "this must be a list, as in [a, b]")
		}
		for i := range sequence.Values {
			if err := d.checkInPlace(&sequence.Values[i], target.Elem(), fmt.Sprintf("%s[%d]", path, i)); err != nil {
				return err
			}
		}
		return nil
	}
	return d.checkScalar(node, target, path)
}

// checkInPlace also keeps text as it was typed: the library would read the password 007 as 7.
func (d Document) checkInPlace(node *ast.Node, target reflect.Type, path string) error {
	if target.Kind() == reflect.String || (target.Kind() == reflect.Pointer && target.Elem().Kind() == reflect.String) {
		switch (*node).(type) {
		case *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.InfinityNode, *ast.NanNode:
			*node = ast.String((*node).GetToken())
		}
	}
	return d.check(*node, target, path)
}

func (d Document) checkMapping(node ast.Node, target reflect.Type, path string) error {
	mapping, ok := node.(ast.MapNode)
	if !ok {
		return d.mistake(node, path, "this must be a mapping of keys to values")
	}
	fields := map[string]reflect.Type{}
	if target.Kind() == reflect.Struct {
		collectFields(target, fields)
	}
	for pairs := mapping.MapRange(); pairs.Next(); {
		if pairs.Key().IsMergeKey() {
			continue
		}
		key := pairs.Key().GetToken().Value
		inner := strings.TrimPrefix(path+"."+key, ".")
		field, known := fields[key]
		if target.Kind() == reflect.Map {
			field, known = target.Elem(), true
		}
		if !known {
			return d.mistake(pairs.Key(), inner, "unknown key; "+Suggest(key, slices.Sorted(maps.Keys(fields))))
		}
		if err := d.checkInPlace(&pairs.KeyValue().Value, field, inner); err != nil {
			return err
		}
	}
	return nil
}

func collectFields(target reflect.Type, fields map[string]reflect.Type) {
	for field := range target.Fields() {
		tag, tagged := field.Tag.Lookup("yaml")
		if !tagged {
			tag = field.Tag.Get("json")
		}
		name, options, _ := strings.Cut(tag, ",")
		switch {
		case strings.Contains(options, "inline") && field.Type.Kind() == reflect.Struct:
			collectFields(field.Type, fields)
		case name == "-" || !field.IsExported():
		case name == "":
			fields[strings.ToLower(field.Name)] = field.Type
		default:
			fields[name] = field.Type
		}
	}
}

func (d Document) checkScalar(node ast.Node, target reflect.Type, path string) error {
	if _, scalar := node.(ast.ScalarNode); !scalar {
		return d.mistake(node, path, "this must be a single value, not a list or a mapping")
	}
	text := node.GetToken().Value
	value := reflect.New(target).Interface()
	if enum, ok := value.(Enum); ok && target.Kind() == reflect.String {
		if err := CheckChoice(text, enum.Choices()); err != nil {
			return d.mistake(node, path, err.Error())
		}
	}
	if parser, ok := value.(encoding.TextUnmarshaler); ok {
		if err := parser.UnmarshalText([]byte(text)); err != nil {
			return d.mistake(node, path, err.Error())
		}
		return nil
	}
	switch target.Kind() {
	case reflect.Bool:
		if node.Type() != ast.BoolType {
			return d.mistake(node, path, fmt.Sprintf("%q is not true or false", text))
		}
	case reflect.Int, reflect.Uint16:
		if node.Type() != ast.IntegerType {
			return d.mistake(node, path, fmt.Sprintf("%q is not a whole number", text))
		}
	}
	return nil
}

func (d Document) mistake(node ast.Node, path, message string) error {
	if path == "" {
		path = "the document"
	}
	return fmt.Errorf("%s:%d: %w", d.name, node.GetToken().Position.Line, &FieldError{path, message})
}
