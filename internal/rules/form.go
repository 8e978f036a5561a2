package rules

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const (
	// minRandomID is the length of 128 bits in base64.
	minRandomID = 22
	maxAge      = 10 * time.Minute
)

var (
	absoluteURI = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.\-]*:\S`)
	zoneOffset  = regexp.MustCompile(`[+-]\d\d:?\d\d$`)

	idAttributes   = []string{"ID", "AssertionID", "ResponseID", "RequestID"}
	timeAttributes = []string{"IssueInstant", "NotBefore", "NotOnOrAfter", "AuthnInstant", "AuthenticationInstant", "SessionNotOnOrAfter"}
	uriAttributes  = []string{"Format", "NameFormat", "Method", "Destination", "Recipient", "Reason", "Consent", "ProtocolBinding", "AssertionConsumerServiceURL"}
	textAttributes = []string{"Name", "SessionIndex", "NameQualifier", "SPNameQualifier", "InResponseTo"}
	textElements   = []string{"Issuer", "NameID", "NameIdentifier", "Audience", "SessionIndex", "AuthnContextClassRef"}
)

// formChecks concern what any message looks like, whoever gets it.
var formChecks = []check[*received]{
	{
		Rule: Rule{"message.version", Must, "saml-core/4.1", "The version is 2.0, or 1.1 or 1.0 in the older namespace.", refuses},
		test: eachHeader(func(r *received, name string, h *message.Header, p *problems) {
			known := h.Version == "2.0"
			if r.SAML11 {
				known = h.Version == "1.1" || h.Version == "1.0"
			}
			p.addIf(!known, "%s has the version %q", name, h.Version)
		}),
	},
	{
		Rule: Rule{"message.id", Must, "saml-core/1.3.4", "Each message and assertion has an ID.", refuses},
		test: eachHeader(func(_ *received, name string, h *message.Header, p *problems) {
			p.addIf(h.ID == "", "%s has no ID", name)
		}),
	},
	{
		Rule: Rule{"message.id-syntax", Must, "saml-core/1.3.4", "An ID is an xs:ID, so it starts with a letter or an underscore.", reports},
		test: eachHeader(func(_ *received, name string, h *message.Header, p *problems) {
			p.addIf(h.ID != "" && (!xmlName().MatchString(h.ID) || strings.Contains(h.ID, ":")), "%s has the ID %q", name, h.ID)
		}),
	},
	{
		Rule: Rule{"message.id-length", Should, "saml-core/1.3.4", "An ID is long enough to hold 128 random bits.", reports},
		test: eachHeader(func(_ *received, name string, h *message.Header, p *problems) {
			p.addIf(h.ID != "" && len(h.ID) < minRandomID, "the ID of %s has %d characters", name, len(h.ID))
		}),
	},
	{
		Rule: Rule{"message.id-unique", Must, "saml-core/1.3.4", "No two elements of a message have the same ID.", refuses},
		test: func(r *received, p *problems) {
			declared := map[string]bool{}
			r.eachAttribute(idAttributes, func(_ *etree.Element, _, id string) {
				p.addIf(declared[id], "the ID %q occurs more than once", id)
				declared[id] = true
			})
		},
	},
	{
		Rule: Rule{"message.id-new", Must, "saml-core/1.3.4", "An ID is never used again, so no message or assertion arrives twice.", refuses},
		when: func(r *received) bool { return r.c.Seen != nil },
		test: eachHeader(func(r *received, name string, h *message.Header, p *problems) {
			p.addIf(h.ID != "" && r.c.Seen(h.ID), "the ID %q of %s arrived before", h.ID, name)
		}),
	},
	{
		Rule: Rule{"message.time-syntax", Must, "saml-core/1.3.3", "IssueInstant is present, and each time is an xs:dateTime.", refuses},
		test: func(r *received, p *problems) {
			eachHeader(func(_ *received, name string, h *message.Header, p *problems) {
				p.addIf(h.IssueInstant.Text == "", "%s has no IssueInstant", name)
			})(r, p)
			r.eachAttribute(timeAttributes, func(el *etree.Element, name, value string) {
				_, err := xmlread.Time(value)
				p.addIf(err != nil, "%s of %s is %q", name, el.Tag, value)
			})
		},
	},
	{
		Rule: Rule{"message.time-utc", Must, "saml-core/1.3.3", "Each time is in UTC.", reports},
		test: func(r *received, p *problems) {
			r.eachAttribute(timeAttributes, func(el *etree.Element, name, value string) {
				p.addIf(strings.Trim(zoneOffset.FindString(value), "+-:0") != "", "%s of %s is %q", name, el.Tag, value)
			})
		},
	},
	{
		Rule: Rule{"message.recent", Advice, "", "A message was issued in the last ten minutes, and not in the future.", reports},
		when: (*received).isProtocol,
		test: func(r *received, p *problems) {
			issued := r.IssueInstant
			old := !issued.IsZero() && r.c.Now.Sub(issued.Time) > maxAge+r.c.Skew
			p.addIf(old || r.future(issued), "it was issued at %s, and the time is %s", issued.Text, r.now())
		},
	},
	{
		Rule: Rule{"message.structure", Must, "saml-core/1.2", "Elements have the children that the schema allows, in its order and number.", reports},
		when: (*received).saml2,
		test: func(r *received, p *problems) { r.eachElement(func(el *etree.Element) { checkChildren(el, p) }) },
	},
	{
		Rule: Rule{"message.strings", Must, "saml-core/1.3.1", "Names and identifiers are not blank.", reports},
		test: func(r *received, p *problems) {
			r.eachAttribute(textAttributes, func(el *etree.Element, name, value string) {
				p.addIf(strings.TrimSpace(value) == "", "%s of %s is blank", name, el.Tag)
			})
			r.eachElement(func(el *etree.Element) {
				p.addIf(slices.Contains(textElements, el.Tag) && strings.TrimSpace(xmlread.Text(el)) == "", "%s is blank", el.Tag)
			})
		},
	},
	{
		Rule: Rule{"message.uris", Must, "saml-core/1.3.2", "Formats, methods and addresses are absolute URIs.", reports},
		when: (*received).saml2,
		test: func(r *received, p *problems) {
			r.eachAttribute(uriAttributes, func(el *etree.Element, name, value string) {
				p.addIf(!absoluteURI.MatchString(strings.TrimSpace(value)), "%s of %s is %q", name, el.Tag, value)
			})
		},
	},
	{
		Rule: Rule{"message.status", Must, "saml-core/3.2.2.2", "The top-level status is Success, Requester, Responder or VersionMismatch.", refuses},
		when: func(r *received) bool { return r.IsResponse() },
		test: func(r *received, p *problems) {
			word, standard := r.Status.Code, true
			if r.saml2() {
				word, standard = strings.CutPrefix(word, urn.StatusPrefix)
			}
			standard = standard && slices.Contains([]string{"Success", "Requester", "Responder", "VersionMismatch"}, word)
			p.addIf(!standard, "the top-level status is %q", r.Status.Code)
		},
	},
}

// eachElement visits SAML's elements in the message and in its decrypted assertions.
// It leaves out an inner message, which is judged by itself, and free-form content.
func (r *received) eachElement(visit func(*etree.Element)) {
	var walk func(*etree.Element)
	walk = func(el *etree.Element) {
		if r.Inner != nil && el == r.Inner.Element {
			return
		}
		if strings.HasPrefix(el.NamespaceURI(), "urn:oasis:names:tc:SAML:") {
			visit(el)
		}
		if el.Tag != "AttributeValue" {
			for _, child := range el.ChildElements() {
				walk(child)
			}
		}
	}
	if r.isProtocol() {
		walk(r.Element)
	}
	for _, a := range r.Readable() {
		if !r.isProtocol() || a.Encrypted() {
			walk(a.Element)
		}
	}
}

func (r *received) eachAttribute(names []string, visit func(el *etree.Element, name, value string)) {
	r.eachElement(func(el *etree.Element) {
		for _, attr := range el.Attr {
			if attr.Space == "" && slices.Contains(names, attr.Key) {
				visit(el, attr.Key, attr.Value)
			}
		}
	})
}
