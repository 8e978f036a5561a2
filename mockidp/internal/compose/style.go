package compose

import (
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const namespaceExtension = "urn:fedrig:extension"

// style is how a message spells its namespaces and lays out its elements. An empty prefix is the default namespace.
type style struct {
	protocolURI, assertionURI string
	protocol                  string
	// issuer is the assertion namespace's prefix outside assertions, and assertion its prefix inside them.
	issuer, assertion string
	// onRoot declares both namespaces on the message alone. Otherwise each assertion stands alone.
	onRoot bool
	indent bool
}

func newStyle(kind Kind) style {
	s := style{protocolURI: urn.Protocol, assertionURI: urn.Assertion, protocol: "samlp", issuer: "saml", assertion: "saml"}
	if kind == Response11 {
		s.protocolURI, s.assertionURI = urn.Protocol1, urn.Assertion1
	}
	return s
}

func (s style) applyToMessage(root *etree.Element) {
	if s.onRoot {
		declare(root, s.assertion, s.assertionURI)
	}
	s.apply(root, false)
	if s.indent {
		indent(root, 1)
	}
}

// apply gives a newly built element, which is in its place in the tree, its real prefixes and their declarations.
func (s style) apply(el *etree.Element, inAssertion bool) {
	inAssertion = inAssertion || el.Tag == theAssertion
	var uri string
	switch {
	case el.Space == "samlp":
		el.Space, uri = s.protocol, s.protocolURI
	case el.Space == "saml" && inAssertion:
		el.Space, uri = s.assertion, s.assertionURI
	case el.Space == "saml":
		el.Space, uri = s.issuer, s.assertionURI
	default:
		uri = namespaceExtension
	}
	if xmlread.Namespace(el, el.Space) != uri || (el.Tag == theAssertion && !s.onRoot) {
		declare(el, el.Space, uri)
	}
	for _, child := range el.ChildElements() {
		s.apply(child, inAssertion)
	}
}

func declare(el *etree.Element, prefix, uri string) {
	el.CreateAttr(strings.TrimSuffix("xmlns:"+prefix, ":"), uri)
}

func indent(el *etree.Element, depth int) {
	children := el.ChildElements()
	if len(children) == 0 {
		return
	}
	for _, child := range children {
		el.InsertChildAt(child.Index(), etree.NewText("\n"+strings.Repeat("  ", depth)))
		indent(child, depth+1)
	}
	el.CreateText("\n" + strings.Repeat("  ", depth-1))
}

// addBeside adds a child in the namespace of its parent, to a part of the tree that has its style already.
func addBeside(parent *etree.Element, name string, attributes ...string) *etree.Element {
	el := add(parent, name, attributes...)
	el.Space = parent.Space
	return el
}
