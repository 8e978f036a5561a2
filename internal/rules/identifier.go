package rules

import (
	"net/mail"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/urn"
)

const maxOpaqueID = 256

// xmlName is slow to compile, so that is kept out of the start of each process.
var xmlName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[\pL_:][\pL\pN\pM._:\-\x{B7}]*$`) })

// identifierChecks concern the names of users and attributes.
var identifierChecks = []check[*received]{
	{
		Rule: Rule{"nameid.present", Advice, "", "The subject has a NameID, without which there is no single logout.", reports},
		when: (*received).hasAssertions,
		test: func(r *received, p *problems) {
			subject := r.Primary().Subject
			p.addIf(subject.NameID == nil && !subject.Encrypted, "it has none")
		},
	},
	{
		Rule: Rule{"nameid.length", Must, "saml-core/8.3.7", "A persistent or transient identifier has at most 256 characters.", reports},
		when: (*received).hasAssertions2,
		test: eachNameID(func(_ *received, id *message.NameID, p *problems) {
			length := utf8.RuneCountInString(id.Value)
			p.addIf(isOpaque(id) && length > maxOpaqueID, "it has %d", length)
		}),
	},
	{
		Rule: Rule{"nameid.opaque", Must, "saml-core/8.3.7", "A persistent identifier is neither an e-mail address nor the user's login name.", reports},
		when: (*received).hasAssertions2,
		test: eachNameID(func(r *received, id *message.NameID, p *problems) {
			if id.Format == urn.FormatPersistent {
				p.addIf(r.givesAway(id.Value), "it is %q", id.Value)
			}
		}),
	},
	{
		Rule: Rule{"nameid.qualifiers", Should, "saml-core/8.3.7", "The qualifiers of a persistent or transient identifier name the two parties, unless an affiliation was asked for.", reports},
		when: (*received).hasAssertions2,
		test: eachAssertion(func(r *received, a *message.Assertion, p *problems) {
			id := a.Subject.NameID
			if id == nil || !isOpaque(id) {
				return
			}
			p.addIf(id.NameQualifier != "" && id.NameQualifier != a.Issuer, "NameQualifier is %q, not %q", id.NameQualifier, a.Issuer)
			if want := r.c.Receiver; want != "" && r.askedPolicy().SPNameQualifier == "" {
				p.addIf(id.SPNameQualifier != "" && id.SPNameQualifier != want, "SPNameQualifier is %q, not %q", id.SPNameQualifier, want)
			}
		}),
	},
	{
		Rule: Rule{"nameid.email", Must, "saml-core/8.3.2", "An identifier in the emailAddress format is a bare e-mail address.", reports},
		when: (*received).hasAssertions,
		test: eachNameID(func(_ *received, id *message.NameID, p *problems) {
			if id.Format == urn.FormatEmail {
				address, err := mail.ParseAddress(id.Value)
				p.addIf(err != nil || address.Name != "" || id.Value[0] == '<', "it is %q", id.Value)
			}
		}),
	},
	{
		Rule: Rule{"nameid.policy", Must, "saml-core/3.4.1.1", "The identifier has the format and the SPNameQualifier that NameIDPolicy asked for.", reports},
		when: func(r *received) bool { return r.askedAuthn() != nil && r.askedAuthn().Policy != nil },
		test: eachAssertion(func(r *received, a *message.Assertion, p *problems) {
			policy, id := r.askedPolicy(), a.Subject.NameID
			switch {
			case policy.Format == urn.FormatEncrypted:
				p.addIf(!a.Subject.Encrypted, "the identifier is not encrypted")
			case sameFormat(policy.Format, ""):
			case id == nil:
				p.addIf(true, "there is no identifier")
			default:
				p.addIf(id.Format != policy.Format, "the format is %q, not %q", id.Format, policy.Format)
				// The receiver's own name is what an absent qualifier means.
				implied := id.SPNameQualifier == "" && policy.SPNameQualifier == r.c.Receiver
				p.addIf(policy.SPNameQualifier != "" && id.SPNameQualifier != policy.SPNameQualifier && !implied,
					"SPNameQualifier is %q, not %q", id.SPNameQualifier, policy.SPNameQualifier)
			}
		}),
	},
	{
		Rule: Rule{"nameid.requested-subject", Must, "saml-core/3.4.1.4", "The assertion is about the subject that the request named.", refuses},
		when: func(r *received) bool { return r.askedAuthn() != nil && r.askedAuthn().Subject.NameID != nil },
		test: eachNameID(func(r *received, id *message.NameID, p *problems) {
			want := r.askedAuthn().Subject.NameID
			converted := !sameFormat(r.askedPolicy().Format, "") && !sameFormat(id.Format, want.Format)
			p.addIf(id.Value != want.Value && !converted, "it is about %q, not %q", id.Value, want.Value)
		}),
	},
	{
		Rule: Rule{"attribute.name", Must, "saml-core/8.2", "An attribute has a name, which is a URI in the uri format and an xs:Name in the basic format.", reports},
		when: (*received).hasAssertions,
		test: eachAssertion(func(_ *received, a *message.Assertion, p *problems) {
			for _, attribute := range a.Attributes {
				name := attribute.Name
				p.addIf(name == "", "an attribute has no name")
				p.addIf(attribute.NameFormat == urn.AttributeURI && !absoluteURI.MatchString(name), "%q is not a URI", name)
				p.addIf(attribute.NameFormat == urn.AttributeBasic && !xmlName().MatchString(name), "%q is not an xs:Name", name)
			}
		}),
	},
}

func eachNameID(test func(*received, *message.NameID, *problems)) func(*received, *problems) {
	return eachAssertion(func(r *received, a *message.Assertion, p *problems) {
		if a.Subject.NameID != nil {
			test(r, a.Subject.NameID, p)
		}
	})
}

func (r *received) askedPolicy() message.NameIDPolicy {
	if asked := r.askedAuthn(); asked != nil && asked.Policy != nil {
		return *asked.Policy
	}
	return message.NameIDPolicy{}
}

// givesAway reports whether an identifier is an e-mail address, or what precedes the @ of one among the attributes.
func (r *received) givesAway(identifier string) bool {
	for _, attribute := range r.Attributes() {
		for _, value := range attribute.Values {
			if name, _, isAddress := strings.Cut(value, "@"); isAddress && name == identifier && len(name) < minRandomID {
				return true
			}
		}
	}
	name, _, isAddress := strings.Cut(identifier, "@")
	return isAddress && len(name) < minRandomID
}

func isOpaque(id *message.NameID) bool {
	return id.Format == urn.FormatPersistent || id.Format == urn.FormatTransient
}

// sameFormat compares NameID formats, of which an absent one means unspecified.
func sameFormat(a, b string) bool {
	unspecified := func(format string) bool { return format == "" || format == urn.FormatUnspecified }
	return a == b || (unspecified(a) && unspecified(b))
}
