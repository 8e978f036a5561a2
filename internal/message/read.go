package message

import (
	"cmp"
	"crypto/x509"
	"fmt"
	"slices"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Keys are what a reader has at hand. With none, signatures stay unchecked and encrypted parts closed.
type Keys struct {
	Trusted []*x509.Certificate
	Decrypt []keys.Pair
}

// A reader follows direct children alone, so it never reads what is hidden inside a signature or an extension.
type reader struct {
	Keys
	decrypted int
}

// Read reads a protocol message or an assertion. It fails only for an element that is neither.
func Read(el *etree.Element, with Keys) (*Message, error) {
	return (&reader{Keys: with}).message(el)
}

// ReadCarried is Read for what a browser brought. By Redirect, the signature is that of the query.
func ReadCarried(carried binding.Message, with Keys) (*Message, error) {
	m, err := Read(carried.Root, with)
	if err == nil && carried.HasQuerySignature() {
		m.Signature = Signature{Of: string(m.Kind), ID: m.ID, Query: true, Algorithm: carried.Values.Get("SigAlg")}
		m.Signature.check(with.Trusted, func() (xmlsig.Signer, error) { return carried.VerifyQuery(with.Trusted) })
	}
	return m, err
}

// Issuer returns who a message says it is from, unchecked, so that the caller can pick the keys to read it with.
func Issuer(el *etree.Element) string {
	m, err := Read(el, Keys{})
	if err != nil {
		return ""
	}
	if a := m.Primary(); a != nil {
		return cmp.Or(m.Issuer, a.Issuer)
	}
	return m.Issuer
}

func (r *reader) message(el *etree.Element) (*Message, error) {
	switch namespace := xmlread.Namespace(el, el.Space); {
	case namespace == urn.Protocol:
		return r.protocol(el), nil
	case namespace == urn.Protocol1:
		return r.protocol11(el), nil
	case xmlread.Is(el, urn.Assertion1, "Assertion"):
		a := r.assertion11(el)
		return &Message{Header: a.Header, Kind: KindAssertion, SAML11: true, Assertions: []*Assertion{a}}, nil
	case isAssertion(el):
		a := r.assertion(el)
		return &Message{Header: a.Header, Kind: KindAssertion, Assertions: []*Assertion{a}}, nil
	default:
		return nil, fmt.Errorf("this is not a SAML message: its root is <%s> in the namespace %q", el.Tag, namespace)
	}
}

func (r *reader) header(el *etree.Element) Header {
	h := Header{
		Element:      el,
		ID:           xmlread.Attr(el, "ID"),
		Version:      xmlread.Attr(el, "Version"),
		IssueInstant: readTime(el, "IssueInstant"),
		IssuerName:   readNameID(xmlread.Child(el, urn.Assertion, "Issuer")),
		Signature:    ReadSignature(el, r.Trusted),
	}
	if h.IssuerName != nil {
		h.Issuer = h.IssuerName.Value
	}
	return h
}

func (r *reader) protocol(el *etree.Element) *Message {
	m := &Message{
		Header:       r.header(el),
		Kind:         Kind(el.Tag),
		Destination:  uri(el, "Destination"),
		InResponseTo: xmlread.Attr(el, "InResponseTo"),
		Status:       readStatus(el, urn.Protocol, func(code *etree.Element) string { return uri(code, "Value") }),
	}
	switch m.Kind {
	case KindAuthnRequest:
		m.Authn = r.authnRequest(el)
	case KindLogoutRequest:
		m.Logout = r.logoutRequest(el)
	case KindArtifactResolve:
		m.Artifacts = texts(el, urn.Protocol, "Artifact")
	case KindResponse:
		for _, child := range el.ChildElements() {
			if isAssertion(child) {
				m.Assertions = append(m.Assertions, r.assertion(child))
			}
		}
	case KindArtifactResponse:
		for _, child := range el.ChildElements() {
			if m.Inner == nil && xmlread.Is(child, urn.Protocol, child.Tag) && !slices.Contains([]string{"Status", "Extensions"}, child.Tag) {
				m.Inner = r.protocol(child)
			}
		}
	}
	return m
}

func (r *reader) authnRequest(el *etree.Element) *AuthnRequest {
	request := &AuthnRequest{
		ACSURL:          uri(el, "AssertionConsumerServiceURL"),
		ACSIndex:        uri(el, "AssertionConsumerServiceIndex"),
		ProtocolBinding: uri(el, "ProtocolBinding"),
		ForceAuthn:      xmlread.Bool(xmlread.Attr(el, "ForceAuthn")),
		IsPassive:       xmlread.Bool(xmlread.Attr(el, "IsPassive")),
	}
	request.Subject = r.subject(xmlread.Child(el, urn.Assertion, "Subject"), &request.Encryptions)
	if policy := xmlread.Child(el, urn.Protocol, "NameIDPolicy"); policy != nil {
		request.Policy = &NameIDPolicy{
			Format:          uri(policy, "Format"),
			SPNameQualifier: xmlread.Attr(policy, "SPNameQualifier"),
			AllowCreate:     xmlread.Bool(xmlread.Attr(policy, "AllowCreate")),
		}
	}
	if context := xmlread.Child(el, urn.Protocol, "RequestedAuthnContext"); context != nil {
		request.Context = &RequestedContext{
			Comparison: cmp.Or(xmlread.Attr(context, "Comparison"), "exact"),
			Classes:    texts(context, urn.Assertion, "AuthnContextClassRef"),
		}
	}
	return request
}

func (r *reader) logoutRequest(el *etree.Element) *LogoutRequest {
	request := &LogoutRequest{
		SessionIndexes: texts(el, urn.Protocol, "SessionIndex"),
		Reason:         xmlread.Attr(el, "Reason"),
		NotOnOrAfter:   readTime(el, "NotOnOrAfter"),
	}
	request.Subject = r.subject(el, &request.Encryptions)
	return request
}

func readStatus(el *etree.Element, namespace string, value func(code *etree.Element) string) Status {
	code := xmlread.Child(el, namespace, "Status", "StatusCode")
	return Status{
		Code:    value(code),
		SubCode: value(xmlread.Child(code, namespace, "StatusCode")),
		Message: xmlread.Text(xmlread.Child(el, namespace, "Status", "StatusMessage")),
	}
}

func readNameID(el *etree.Element) *NameID {
	if el == nil {
		return nil
	}
	return &NameID{
		Value:           xmlread.Text(el),
		Format:          uri(el, "Format"),
		NameQualifier:   xmlread.Attr(el, "NameQualifier"),
		SPNameQualifier: xmlread.Attr(el, "SPNameQualifier"),
		SPProvidedID:    xmlread.Attr(el, "SPProvidedID"),
	}
}

func readTime(el *etree.Element, name string) Time {
	text := xmlread.Attr(el, name)
	instant, _ := xmlread.Time(text) // the text is kept for whoever judges it
	return Time{instant, text}
}

// uri reads an attribute whose type ignores the white space around it.
func uri(el *etree.Element, name string) string { return xmlread.Trim(xmlread.Attr(el, name)) }

func texts(el *etree.Element, namespace, name string) []string {
	var all []string
	for _, child := range xmlread.Children(el, namespace, name) {
		all = append(all, xmlread.Text(child))
	}
	return all
}
