package compose

import (
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

var messageFaults = []Fault{
	{"wrongIssuer", anyKind, "Every Issuer names an unknown identity provider.",
		byVersion(setText(".//Issuer", otherIssuer), setAttr(theAssertion, "Issuer", otherIssuer))},
	{"wrongResponseIssuer", Response, "The response's Issuer names an unknown identity provider; the assertion's is right.",
		setText("Issuer", otherIssuer)},
	{"wrongAssertionIssuer", Response, "The assertion's Issuer names an unknown identity provider; the response's is right.",
		setText("Assertion/Issuer", otherIssuer)},
	{"extendedIssuer", saml2, "Every Issuer starts with the right entity ID and goes on.", editText(".//Issuer", suffixed("-other"))},
	{"upperCaseIssuer", saml2, "Every Issuer is the right entity ID in capitals.", editText(".//Issuer", strings.ToUpper)},
	{"noIssuer", saml2, "The message's own Issuer is left out; an assertion keeps its own.", remove("Issuer")},
	{"noAssertionIssuer", Response, "The assertion has no Issuer.", remove("Assertion/Issuer")},
	{"entityIssuerFormat", saml2, "Every Issuer spells out the entity format.", setAttr(".//Issuer", "Format", urn.FormatEntity)},
	{"wrongIssuerFormat", saml2, "Every Issuer claims to be an e-mail address.",
		setAttr(".//Issuer", "Format", urn.FormatEmail)},

	{"wrongDestination", saml2, "Destination is another site's endpoint.", setAttr(self, "Destination", otherEndpoint)},
	{"extendedDestination", saml2, "Destination starts with the right URL and goes on.", editAttr(self, "Destination", suffixed("-other"))},
	{"noDestination", saml2, "Destination is left out.", removeAttr(self, "Destination")},

	{"wrongInResponseTo", responses | LogoutResponse, "Every InResponseTo names a request that was never sent.",
		func(d *draft) { d.answer(otherRequest) }},
	{"earlierInResponseTo", Response, "A fresh assertion answers the previous request once more.", withEarlier(func(d *draft) {
		d.answer(d.Earlier.inResponseTo)
		d.RelayState = d.Earlier.RelayState
	})},
	{"wrongResponseInResponseTo", Response, "Only the response's InResponseTo names a request that was never sent.",
		setAttr(self, "InResponseTo", otherRequest)},

	{"wrongVersion", anyKind, "The message's major version is one that does not exist.", wrongVersion(self)},
	{"wrongAssertionVersion", responses, "The assertion's major version is one that does not exist.", wrongVersion(theAssertion)},
	{"noResponseID", Response, "The response has no ID, so only the assertion is signed.", all(signOnly(SignAssertion), removeAttr(self, "ID"))},
	{"noAssertionID", Response, "The assertion has no ID, so only the response is signed.", all(signOnly(SignResponse), removeAttr(theAssertion, "ID"))},
	{"noIssueInstant", anyKind, "The message has no IssueInstant.", removeAttr(self, "IssueInstant")},
	{"noAssertionIssueInstant", responses, "The assertion has no IssueInstant.", removeAttr(theAssertion, "IssueInstant")},
	{"longIDs", Response, "The IDs are 200 characters long, with dots and hyphens.",
		all(editAttr(self, "ID", longID), editAttr(theAssertion, "ID", longID))},

	{"noStatus", responses | LogoutResponse, "Status is left out.", remove("Status")},
	{"noStatusCode", responses | LogoutResponse, "Status is empty.", remove("Status/StatusCode")},
	{"statusDetail", Response | LogoutResponse, "Status has a StatusDetail with a foreign element.",
		each("Status", func(_ *draft, el *etree.Element) { addText(add(el, "samlp:StatusDetail"), "ext:Cause", "none") })},
	{"assertionDespiteStatus", responses, "A response with an error status carries a valid assertion all the same.", func(d *draft) {
		if d.assertion != nil {
			d.cannot("it needs a status other than Success")
			return
		}
		d.assertion = d.newAssertion(d.Subject)
		d.root.AddChild(d.assertion)
	}},
	{"noAssertion", responses, "A successful response has no assertion.", all(remove(theAssertion), func(d *draft) { d.assertion = nil })},
	{"extensions", saml2, "The message has Extensions with a foreign element.", each("Issuer", func(_ *draft, issuer *etree.Element) {
		extensions := element("samlp:Extensions")
		addText(extensions, "ext:Trace", "42")
		insertAfter(issuer, extensions)
	})},
	{"consent", saml2, "The message says that the user consented.", setAttr(self, "Consent", "urn:oasis:names:tc:SAML:2.0:consent:obtained")},

	{"replayed", responses, "The previous response to this partner is sent again, with its RelayState.", withEarlier(at(finished, func(d *draft) {
		d.root, d.RelayState = d.Earlier.root.Copy(), d.Earlier.RelayState
	}))},
	{"replayedAssertion", responses, "The previous assertion, with its signature, is sent again in a new response.",
		withEarlier(at(assertionSigned, each(theAssertion, func(d *draft, el *etree.Element) {
			d.assertion = d.Earlier.assertion.Copy()
			replace(el, d.assertion)
		})))},
	{"reusedAssertionID", responses, "A fresh assertion has the ID of the previous one.", withEarlier(func(d *draft) {
		setAttr(theAssertion, d.assertionIDName(), xmlsig.ID(d.Earlier.assertion))(d)
	})},
}

func wrongVersion(path string) change {
	return byVersion(setAttr(path, "Version", "3.0"), setAttr(path, "MajorVersion", "3"))
}

func longID(id string) string { return (id + strings.Repeat(".a-b", 50))[:200] }

// answer makes the message and its subject confirmation name this request.
func (d *draft) answer(requestID string) {
	if requestID == "" {
		d.cannot("the previous response answered no request")
	}
	for _, el := range append(d.root.FindElements(confirmationData), d.root) {
		el.CreateAttr("InResponseTo", requestID)
	}
}

func withEarlier(c change) change {
	return func(d *draft) {
		if d.Earlier == nil || d.Earlier.assertion == nil || d.Earlier.kind != d.Kind {
			d.cannot("this partner has had no assertion of this SAML version yet; sign on once first")
			return
		}
		c(d)
	}
}
