package compose

import "github.com/beevik/etree"

var logoutFaults = []Fault{
	{"otherNameID", LogoutRequest, "The request names another user, with this user's session index.",
		func(d *draft) { setText("NameID", d.Other.NameID.Value)(d) }},
	{"otherSessionIndex", LogoutRequest, "The request names a session that does not exist.", setText("SessionIndex", otherRequest)},
	{"noSessionIndex", Response | LogoutRequest, "SessionIndex is left out.", func(d *draft) {
		if d.Kind == LogoutRequest {
			remove("SessionIndex")(d)
		} else {
			removeAttr(authnStatement, "SessionIndex")(d)
		}
	}},
	{"severalSessionIndexes", LogoutRequest, "A session that does not exist is named before the right one.",
		addCopy("SessionIndex", func(_, added *etree.Element) { added.SetText(otherRequest) })},
	{"adminReason", LogoutRequest, "The request says that an administrator ended the session.",
		setAttr(self, "Reason", "urn:oasis:names:tc:SAML:2.0:logout:admin")},
	{"noLogoutExpiry", LogoutRequest, "The request has no NotOnOrAfter.", removeAttr(self, "NotOnOrAfter")},
}
