package rules

import (
	"slices"
	"strconv"

	"github.com/fedrig/fedrig/internal/message"
)

func (r *received) isLogoutRequest() bool { return r.Logout != nil }

var logoutChecks = []check[*received]{
	{
		Rule: Rule{"logout.authenticated", Must, "saml-profiles/4.4.4", "A logout message is signed, or comes over an authenticated back channel.", refuses},
		when: func(r *received) bool { return r.isLogoutRequest() || r.Kind == message.KindLogoutResponse },
		test: func(r *received, p *problems) {
			p.addIf(!r.signed() && !r.c.Authenticated, "the %s is not signed", r.Kind)
		},
	},
	{
		Rule: Rule{"logout.subject", Must, "saml-core/3.7.1", "A LogoutRequest names the user.", refuses},
		when: (*received).isLogoutRequest,
		test: func(r *received, p *problems) {
			p.addIf(r.Logout.Subject.NameID == nil && !r.Logout.Subject.Encrypted, "it has no NameID")
		},
	},
	{
		Rule: Rule{"logout.same-name", Must, "saml-profiles/4.4.4.1", "A LogoutRequest names the user exactly as the assertion did, with format and qualifiers.", reports},
		when: func(r *received) bool { return r.isLogoutRequest() && r.Subject() != nil && len(r.c.Sessions) > 0 },
		test: func(r *received, p *problems) {
			got := *r.Subject()
			nearest := r.c.Sessions[len(r.c.Sessions)-1].NameID
			for _, session := range r.c.Sessions {
				if sameName(session.NameID, got) {
					return
				}
				if session.NameID.Value == got.Value {
					nearest = session.NameID
				}
			}
			p.addIf(true, "it names %s, but the assertion named %s", spelledOut(got), spelledOut(nearest))
		},
	},
	{
		Rule: Rule{"logout.same-session", Must, "saml-core/3.7.3", "A SessionIndex in a LogoutRequest is one that an assertion gave.", reports},
		when: func(r *received) bool { return r.isLogoutRequest() && len(r.c.Sessions) > 0 },
		test: func(r *received, p *problems) {
			indexes := r.Logout.SessionIndexes
			known := slices.ContainsFunc(r.c.Sessions, func(s Session) bool { return slices.Contains(indexes, s.Index) })
			p.addIf(len(indexes) > 0 && !known, "no session has the index %q", indexes)
		},
	},
	{
		Rule: Rule{"logout.session-index", Must, "saml-profiles/4.4.4.1", "A service provider's LogoutRequest has a SessionIndex.", reports},
		when: func(r *received) bool { return r.isLogoutRequest() && r.c.Sender != nil && r.c.Sender.IdP == nil },
		test: func(r *received, p *problems) { p.addIf(len(r.Logout.SessionIndexes) == 0, "it has none") },
	},
	{
		Rule: Rule{"logout.expiry", Must, "saml-core/3.7.3.2", "An identity provider's LogoutRequest has a NotOnOrAfter.", reports},
		when: func(r *received) bool { return r.isLogoutRequest() && r.c.Sender != nil && r.c.Sender.SP == nil },
		test: func(r *received, p *problems) { p.addIf(r.Logout.NotOnOrAfter.Text == "", "it has none") },
	},
	{
		Rule: Rule{"logout.valid-now", Must, "saml-core/3.7.1", "A LogoutRequest has not expired.", refuses},
		when: (*received).isLogoutRequest,
		test: func(r *received, p *problems) {
			p.addIf(r.past(r.Logout.NotOnOrAfter), "it expired at %s, and the time is %s", r.Logout.NotOnOrAfter.Text, r.now())
		},
	},
}

func sameName(a, b message.NameID) bool {
	if sameFormat(a.Format, b.Format) {
		a.Format = b.Format
	}
	return a == b
}

// spelledOut quotes a NameID with the attributes that it has.
func spelledOut(id message.NameID) string {
	text := strconv.Quote(id.Value)
	for _, attr := range [][2]string{
		{"Format", id.Format}, {"NameQualifier", id.NameQualifier}, {"SPNameQualifier", id.SPNameQualifier}, {"SPProvidedID", id.SPProvidedID},
	} {
		if attr[1] != "" {
			text += " " + attr[0] + "=" + strconv.Quote(attr[1])
		}
	}
	return text
}
