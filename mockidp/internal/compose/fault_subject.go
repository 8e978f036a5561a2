package compose

import (
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
)

const (
	methodHolderOfKey   = "urn:oasis:names:tc:SAML:2.0:cm:holder-of-key"
	methodSenderVouches = "urn:oasis:names:tc:SAML:2.0:cm:sender-vouches"
	theMethod11         = "Assertion/*/Subject/SubjectConfirmation/ConfirmationMethod"
	theNameID11         = "Assertion/*/Subject/NameIdentifier"
)

var subjectFaults = []Fault{
	{"noSubject", Response, "The assertion has no Subject.", remove(theSubject)},
	{"noNameID", responses, "The subject has no identifier.", byVersion(remove(theNameID), remove(theNameID11))},
	{"emptyNameID", responses, "The subject's identifier is empty.", byVersion(setText(theNameID, ""), setText(theNameID11, ""))},
	{"noNameIDFormat", responses, "The subject's identifier has no Format.",
		byVersion(removeAttr(theNameID, "Format"), removeAttr(theNameID11, "Format"))},
	{"twoNameIDs", Response, "The subject has a second NameID, of another user.", each(theNameID, func(d *draft, el *etree.Element) {
		second := el.Copy()
		second.SetText(d.Other.NameID.Value)
		insertAfter(el, second)
	})},
	{"nameIDInConfirmation", Response, "The subject confirmation names another user as the one who presents the assertion.",
		each(confirmationData, func(d *draft, data *etree.Element) { insertBefore(data, addNameID(data.Parent(), d.Other.NameID)) })},

	{"noConfirmation", responses, "The subject has no SubjectConfirmation.", remove(".//SubjectConfirmation")},
	{"noConfirmationData", Response, "The bearer confirmation has no SubjectConfirmationData.", remove(confirmationData)},
	{"holderOfKey", responses, "The confirmation method is holder-of-key.",
		byVersion(setAttr(theConfirmation, "Method", methodHolderOfKey), setText(theMethod11, "urn:oasis:names:tc:SAML:1.0:cm:holder-of-key"))},
	{"senderVouches", responses, "The confirmation method is sender-vouches.",
		byVersion(setAttr(theConfirmation, "Method", methodSenderVouches), setText(theMethod11, "urn:oasis:names:tc:SAML:1.0:cm:sender-vouches"))},
	{"otherProfileMethod", Response11, "The confirmation method is artifact in a POST, and bearer in an artifact.",
		editText(theMethod11, func(method string) string {
			if method == urn.Bearer1 {
				return urn.Artifact1
			}
			return urn.Bearer1
		})},

	{"wrongRecipient", responses, "Recipient is another site's endpoint.",
		byVersion(setAttr(confirmationData, "Recipient", otherEndpoint), setAttr(self, "Recipient", otherEndpoint))},
	{"extendedRecipient", Response, "Recipient starts with the right URL and goes on.", editAttr(confirmationData, "Recipient", suffixed("-other"))},
	{"noRecipient", responses, "Recipient is left out.", byVersion(removeAttr(confirmationData, "Recipient"), removeAttr(self, "Recipient"))},

	{"expiredConfirmation", Response, "The confirmation ended an hour ago; the conditions hold.", setTime(confirmationData, "NotOnOrAfter", -time.Hour)},
	{"noConfirmationExpiry", Response, "The confirmation has no NotOnOrAfter.", removeAttr(confirmationData, "NotOnOrAfter")},
	{"malformedConfirmationExpiry", Response, "The confirmation's NotOnOrAfter is not a time.", setAttr(confirmationData, "NotOnOrAfter", "tomorrow")},
	{"futureConfirmation", Response, "The confirmation has a NotBefore an hour from now.",
		all(setTime(confirmationData, "NotBefore", time.Hour), setTime(confirmationData, "NotOnOrAfter", 2*time.Hour))},

	{"wrongConfirmationInResponseTo", Response, "Only the confirmation's InResponseTo names a request that was never sent.",
		setAttr(confirmationData, "InResponseTo", otherRequest)},
	{"noConfirmationInResponseTo", Response, "The response answers a request, but the confirmation has no InResponseTo.",
		removeAttr(confirmationData, "InResponseTo")},

	{"severalConfirmations", Response, "A bearer confirmation for another recipient comes before the right one.",
		addCopy(theConfirmation, func(_, added *etree.Element) { setRecipient(added, otherEndpoint) })},
	{"otherMethodFirst", Response, "A sender-vouches confirmation without data comes before the bearer one.",
		each(theConfirmation, func(_ *draft, el *etree.Element) {
			insertBefore(el, element("saml:SubjectConfirmation", "Method", methodSenderVouches))
		})},
	{"splitConfirmations", Response, "Of two confirmations, one is for another recipient and the other has ended.", func(d *draft) {
		addCopy(theConfirmation, func(original, added *etree.Element) {
			setRecipient(added, otherEndpoint)
			for _, data := range original.SelectElements("SubjectConfirmationData") {
				data.CreateAttr("NotOnOrAfter", stamp(d.Now.Add(-time.Hour)))
			}
		})(d)
	}},
	{"extendedConfirmation", Response, "The confirmation data has a foreign attribute and a foreign element.",
		each(confirmationData, func(_ *draft, el *etree.Element) {
			el.CreateAttr("xmlns:ext", namespaceExtension)
			el.CreateAttr("ext:channel", "web")
			addText(el, "ext:Device", "laptop")
		})},
}

func setRecipient(confirmation *etree.Element, url string) {
	for _, data := range confirmation.SelectElements("SubjectConfirmationData") {
		data.CreateAttr("Recipient", url)
	}
}

// setTime sets an attribute to the time of issue plus offset.
func setTime(path, name string, offset time.Duration) change {
	return func(d *draft) { setAttr(path, name, stamp(d.Now.Add(offset)))(d) }
}
