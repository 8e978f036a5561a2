package xmlread

import (
	"bytes"
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
)

// Namespace returns the URI that prefix has at el; the empty prefix is the default namespace.
func Namespace(el *etree.Element, prefix string) string {
	if prefix == "xml" {
		return urn.XML
	}
	for ; el != nil; el = el.Parent() {
		for i := range el.Attr {
			if declared, ok := Declares(el.Attr[i]); ok && declared == prefix {
				return el.Attr[i].Value
			}
		}
	}
	return ""
}

// Declares returns the prefix that attr declares, and false if it is an ordinary attribute.
func Declares(attr etree.Attr) (prefix string, ok bool) {
	if attr.Space == "xmlns" {
		return attr.Key, true
	}
	return "", attr.Space == "" && attr.Key == "xmlns"
}

// Is reports whether el has that namespace and local name. Like every finder here, it accepts nil.
func Is(el *etree.Element, namespace, name string) bool {
	return el != nil && el.Tag == name && Namespace(el, el.Space) == namespace
}

// Children returns the direct children of el with that namespace and local name.
func Children(el *etree.Element, namespace, name string) []*etree.Element {
	if el == nil {
		return nil
	}
	var found []*etree.Element
	for _, token := range el.Child {
		if child, ok := token.(*etree.Element); ok && Is(child, namespace, name) {
			found = append(found, child)
		}
	}
	return found
}

// Child follows the first child of each name in turn, all in one namespace. It returns nil where the path ends early.
func Child(el *etree.Element, namespace string, path ...string) *etree.Element {
	for _, name := range path {
		children := Children(el, namespace, name)
		if len(children) == 0 {
			return nil
		}
		el = children[0]
	}
	return el
}

// Attr returns the attribute of that name that has no prefix, or "".
func Attr(el *etree.Element, name string) string {
	value, _ := LookupAttr(el, name)
	return value
}

// LookupAttr is Attr, and also tells an absent attribute from an empty one.
func LookupAttr(el *etree.Element, name string) (string, bool) {
	if el != nil {
		for _, attr := range el.Attr {
			if attr.Space == "" && attr.Key == name {
				return attr.Value, true
			}
		}
	}
	return "", false
}

// RawText returns all the text inside el, exactly. Comments never cut it short.
func RawText(el *etree.Element) string {
	if el == nil {
		return ""
	}
	var text strings.Builder
	for _, token := range el.Child {
		switch token := token.(type) {
		case *etree.CharData:
			if len(el.Child) == 1 {
				return token.Data
			}
			text.WriteString(token.Data)
		case *etree.Element:
			text.WriteString(RawText(token))
		}
	}
	return text.String()
}

// Text is RawText without the XML white space around it.
func Text(el *etree.Element) string { return Trim(RawText(el)) }

// Trim removes the white space that XML knows, and no other.
func Trim(text string) string { return strings.Trim(text, " \t\r\n") }

// Detach returns a copy of el that carries every namespace declaration in scope, so that it stands alone.
func Detach(el *etree.Element) *etree.Element {
	detached := el.Copy()
	inherit(detached, el.Parent())
	return detached
}

func inherit(el, ancestor *etree.Element) {
	if ancestor == nil {
		return
	}
	declared := map[string]bool{}
	for _, attr := range el.Attr {
		if prefix, ok := Declares(attr); ok {
			declared[prefix] = true
		}
	}
	for ; ancestor != nil; ancestor = ancestor.Parent() {
		for _, attr := range ancestor.Attr {
			if prefix, ok := Declares(attr); ok && !declared[prefix] {
				declared[prefix] = true
				el.CreateAttr(attr.FullKey(), attr.Value)
			}
		}
	}
}

// Bytes writes el as a UTF-8 document that stands alone. Carriage returns, and line ends in attributes, are
// escaped, so that signatures survive being read again: always use it in place of etree's own writers.
func Bytes(el *etree.Element) []byte {
	if el.Parent() != nil {
		el = Detach(el)
	}
	var out bytes.Buffer
	out.Grow(6 << 10) // A signed response with a few attributes fits.
	el.WriteTo(&out, &etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true})
	return out.Bytes()
}
