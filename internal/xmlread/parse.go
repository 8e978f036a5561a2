// Package xmlread turns the XML that partners really send into element trees, within stated limits,
// and finds things in those trees by namespace rather than by prefix.
package xmlread

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"

	"github.com/beevik/etree"
)

// Limits bound one document. A zero field takes its value from MessageLimits.
type Limits struct {
	Bytes    int
	Depth    int
	Elements int
}

// MessageLimits are the defaults for a protocol message.
func MessageLimits() Limits { return Limits{Bytes: 16 << 20, Depth: 64, Elements: 200_000} }

// MetadataLimits are the defaults for a metadata file, which may be a federation's aggregate.
func MetadataLimits() Limits { return Limits{Bytes: 256 << 20, Depth: 64, Elements: 5_000_000} }

// maxAttributes keeps the work on one element small; real elements have about a dozen.
const maxAttributes = 256

// LimitError reports input that is past a stated limit.
type LimitError struct {
	Limit string
	Value int
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("the input is past the limit on %s (%d)", e.Limit, e.Value)
}

// ErrDoctype reports a document type declaration, which is never read.
var ErrDoctype = errors.New("the XML has a DOCTYPE, which is refused: remove it")

// Parse reads a message with the default limits and returns its root element.
func Parse(data []byte) (*etree.Element, error) { return Limits{}.Parse(data) }

// Parse reads a document in any common encoding and returns its root element, which has no parent.
func (l Limits) Parse(data []byte) (*etree.Element, error) { return l.ParseInside(nil, data) }

// ParseInside reads an element that may use the prefixes in scope at context, as decrypted content does.
// The result stands alone: those declarations are copied onto it.
func (l Limits) ParseInside(context *etree.Element, data []byte) (*etree.Element, error) {
	defaults := MessageLimits()
	l = Limits{cmp.Or(l.Bytes, defaults.Bytes), cmp.Or(l.Depth, defaults.Depth), cmp.Or(l.Elements, defaults.Elements)}
	if len(data) > l.Bytes {
		return nil, &LimitError{"XML size in bytes", l.Bytes}
	}
	text, err := toUTF8(data)
	if err != nil {
		return nil, err
	}
	decoder := xml.NewDecoder(bytes.NewReader(normalizeAttributes(text)))
	decoder.CharsetReader = func(_ string, converted io.Reader) (io.Reader, error) { return converted, nil }
	tree := treeBuilder{limits: l, context: context}
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return tree.finish()
		}
		if err != nil {
			return nil, fmt.Errorf("the XML is not well formed: %w", err)
		}
		if err := tree.add(token); err != nil {
			line, _ := decoder.InputPos()
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
}

type treeBuilder struct {
	limits          Limits
	context         *etree.Element
	root, open      *etree.Element
	depth, elements int
}

func (b *treeBuilder) add(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		return b.start(token)
	case xml.EndElement:
		if b.open == nil || b.open.Space != token.Name.Space || b.open.Tag != token.Name.Local {
			return fmt.Errorf("the XML is not well formed: </%s> closes no open element", qualified(token.Name))
		}
		b.open = b.open.Parent()
		b.depth--
	case xml.Directive:
		return ErrDoctype
	case xml.CharData:
		if b.open != nil {
			b.open.CreateText(string(token))
		} else if len(bytes.TrimSpace(token)) > 0 {
			return errors.New("this is not XML: there is text outside any element")
		}
	case xml.Comment:
		if b.open != nil {
			b.open.CreateComment(string(token))
			return b.count()
		}
	case xml.ProcInst:
		if b.open != nil {
			b.open.CreateProcInst(token.Target, string(token.Inst))
			return b.count()
		}
	}
	return nil
}

func (b *treeBuilder) count() error {
	if b.elements++; b.elements > b.limits.Elements {
		return &LimitError{"XML elements", b.limits.Elements}
	}
	return nil
}

func (b *treeBuilder) start(token xml.StartElement) error {
	if b.depth++; b.depth > b.limits.Depth {
		return &LimitError{"XML depth", b.limits.Depth}
	}
	if len(token.Attr) > maxAttributes {
		return &LimitError{"attributes of one XML element", maxAttributes}
	}
	el := etree.NewElement(qualified(token.Name))
	for i, attr := range token.Attr {
		if el.CreateAttr(qualified(attr.Name), attr.Value); len(el.Attr) != i+1 {
			return fmt.Errorf("the XML is not well formed: <%s> repeats the attribute %s", el.FullTag(), qualified(attr.Name))
		}
	}
	switch {
	case b.open != nil:
		b.open.AddChild(el)
	case b.root != nil:
		return errors.New("the XML is not well formed: it has a second root element")
	default:
		b.root = el
		inherit(el, b.context)
	}
	b.open = el
	return cmp.Or(checkPrefixes(el), b.count())
}

func (b *treeBuilder) finish() (*etree.Element, error) {
	if b.root == nil {
		return nil, errors.New("this is not XML: it has no element")
	}
	if b.open != nil {
		return nil, fmt.Errorf("the XML is cut short: <%s> is never closed", b.open.FullTag())
	}
	return b.root, nil
}

func checkPrefixes(el *etree.Element) error {
	if el.Space != "" && Namespace(el, el.Space) == "" {
		return fmt.Errorf("the XML uses the prefix %q without declaring it", el.Space)
	}
	for _, attr := range el.Attr {
		if attr.Space != "" && attr.Space != "xmlns" && Namespace(el, attr.Space) == "" {
			return fmt.Errorf("the XML uses the prefix %q without declaring it", attr.Space)
		}
	}
	return nil
}

func qualified(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}
