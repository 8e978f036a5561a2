package xmlsig

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/xmlread"
)

// Canonicalization algorithms.
const (
	Exclusive             = "http://www.w3.org/2001/10/xml-exc-c14n#"
	ExclusiveWithComments = Exclusive + "WithComments"
	Inclusive             = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
	InclusiveWithComments = Inclusive + "#WithComments"
	Inclusive11           = "http://www.w3.org/2006/12/xml-c14n11"
)

// maxGrowth bounds the output: exclusive canonicalization repeats a declaration on every element that uses it.
const maxGrowth = 512 << 20

// canonicalizer writes an element in its context without changing or copying it. It is ours because goxmldsig's
// sort attributes by name, not by namespace, and ignore #default, so they refuse signatures that xmlsec1 makes.
type canonicalizer struct {
	exclusive, comments bool
	// inclusivePrefixes is the InclusiveNamespaces list, with "" for the default namespace.
	inclusivePrefixes map[string]bool
	// omit is the enveloped signature.
	omit *etree.Element

	out      bytes.Buffer
	rendered map[string]string
	// sorted is reused for each element's attributes.
	sorted []etree.Attr
}

type namespace struct{ prefix, uri string }

func newCanonicalizer(algorithm, prefixList string) (*canonicalizer, error) {
	c := &canonicalizer{comments: strings.HasSuffix(algorithm, "#WithComments"), rendered: map[string]string{}}
	switch algorithm {
	case Exclusive, ExclusiveWithComments:
		c.exclusive = true
		c.inclusivePrefixes = map[string]bool{}
		for _, prefix := range strings.Fields(prefixList) {
			c.inclusivePrefixes[strings.TrimPrefix(prefix, "#default")] = true
		}
	case Inclusive, InclusiveWithComments, Inclusive11, Inclusive11 + "#WithComments":
	default:
		return nil, fmt.Errorf("the transform %q is not one that SAML allows", algorithm)
	}
	return c, nil
}

func (c *canonicalizer) bytes(el *etree.Element) ([]byte, error) {
	c.out.Grow(4096)
	c.element(el, true)
	if c.out.Len() > maxGrowth {
		return nil, &xmlread.LimitError{Limit: "canonical XML size in bytes", Value: maxGrowth}
	}
	return c.out.Bytes(), nil
}

func (c *canonicalizer) element(el *etree.Element, apex bool) {
	if c.out.Len() > maxGrowth {
		return
	}
	c.out.WriteByte('<')
	c.name(el.Space, el.Tag)
	shadowed := c.declarations(el, apex)
	for _, attr := range c.attributes(el, apex) {
		c.attribute(attr.Space, attr.Key, attr.Value)
	}
	c.out.WriteByte('>')
	for _, token := range el.Child {
		switch token := token.(type) {
		case *etree.Element:
			if token != c.omit {
				c.element(token, false)
			}
		case *etree.CharData:
			c.escape(token.Data, false)
		case *etree.Comment:
			if c.comments {
				c.out.WriteString("<!--" + token.Data + "-->")
			}
		case *etree.ProcInst:
			c.out.WriteString("<?" + strings.TrimSuffix(token.Target+" "+token.Inst, " ") + "?>")
		}
	}
	c.out.WriteString("</")
	c.name(el.Space, el.Tag)
	c.out.WriteByte('>')
	for _, earlier := range shadowed {
		c.rendered[earlier.prefix] = earlier.uri
	}
}

// declarations writes the namespaces that el must declare, and returns what they shadow.
func (c *canonicalizer) declarations(el *etree.Element, apex bool) []namespace {
	prefixes := append(make([]string, 0, 8), el.Space)
	for holder := el; holder != nil && (holder == el || apex); holder = holder.Parent() {
		for _, attr := range holder.Attr {
			prefix, declares := xmlread.Declares(attr)
			if declares && (!c.exclusive || c.inclusivePrefixes[prefix]) {
				prefixes = append(prefixes, prefix)
			} else if !declares && holder == el && attr.Space != "" {
				prefixes = append(prefixes, attr.Space)
			}
		}
	}
	slices.Sort(prefixes)
	var shadowed []namespace
	for _, prefix := range slices.Compact(prefixes) {
		uri := xmlread.Namespace(el, prefix)
		if prefix == "xml" || c.rendered[prefix] == uri {
			continue
		}
		shadowed = append(shadowed, namespace{prefix, c.rendered[prefix]})
		c.rendered[prefix] = uri
		if prefix == "" {
			c.attribute("", "xmlns", uri)
		} else {
			c.attribute("xmlns", prefix, uri)
		}
	}
	return shadowed
}

func (c *canonicalizer) attributes(el *etree.Element, apex bool) []etree.Attr {
	attrs := c.sorted[:0]
	for _, attr := range el.Attr {
		if _, declares := xmlread.Declares(attr); !declares {
			attrs = append(attrs, attr)
		}
	}
	for ancestor := el.Parent(); apex && !c.exclusive && ancestor != nil; ancestor = ancestor.Parent() {
		for _, attr := range ancestor.Attr {
			same := func(have etree.Attr) bool { return have.Space == "xml" && have.Key == attr.Key }
			if attr.Space == "xml" && !slices.ContainsFunc(attrs, same) {
				attrs = append(attrs, attr)
			}
		}
	}
	uri := func(attr etree.Attr) string {
		if attr.Space == "" {
			return ""
		}
		return xmlread.Namespace(el, attr.Space)
	}
	slices.SortFunc(attrs, func(a, b etree.Attr) int { return cmp.Or(cmp.Compare(uri(a), uri(b)), cmp.Compare(a.Key, b.Key)) })
	c.sorted = attrs
	return attrs
}

func (c *canonicalizer) name(prefix, local string) {
	if prefix != "" {
		c.out.WriteString(prefix)
		c.out.WriteByte(':')
	}
	c.out.WriteString(local)
}

func (c *canonicalizer) attribute(prefix, local, value string) {
	c.out.WriteByte(' ')
	c.name(prefix, local)
	c.out.WriteString(`="`)
	c.escape(value, true)
	c.out.WriteByte('"')
}

// escape replaces characters that XML cannot hold as etree does on writing, so that what is signed is what is sent.
func (c *canonicalizer) escape(text string, inAttribute bool) {
	written := 0
	for i := 0; i < len(text); {
		r, width := utf8.DecodeRuneInString(text[i:])
		var escaped string
		switch {
		case r == '&':
			escaped = "&amp;"
		case r == '<':
			escaped = "&lt;"
		case r == '\r':
			escaped = "&#xD;"
		case r == '>' && !inAttribute:
			escaped = "&gt;"
		case r == '"' && inAttribute:
			escaped = "&quot;"
		case r == '\t' && inAttribute:
			escaped = "&#x9;"
		case r == '\n' && inAttribute:
			escaped = "&#xA;"
		case r < ' ' && r != '\t' && r != '\n', r == utf8.RuneError, r == 0xFFFE, r == 0xFFFF:
			escaped = "\uFFFD"
		}
		if escaped != "" {
			c.out.WriteString(text[written:i])
			c.out.WriteString(escaped)
			written = i + width
		}
		i += width
	}
	c.out.WriteString(text[written:])
}
