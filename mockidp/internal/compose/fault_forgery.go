package compose

import (
	"crypto/sha256"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// These faults offer content that the trusted key did not sign. Forged content is about Spec.Other.
var forgeryFaults = []Fault{
	{"alteredNameID", responses | LogoutRequest, "The NameID is changed to another user's after signing.", tampered(alterNameID)},
	{"alteredAttribute", responses, "Attribute values are changed after signing.", tampered(setText(theValues, "administrators"))},
	{"alteredExpiry", responses, "An expired assertion's NotOnOrAfter is moved to the future after signing.", all(
		setTime(".//*[@NotOnOrAfter]", "NotOnOrAfter", -10*time.Second), tampered(setTime(".//*[@NotOnOrAfter]", "NotOnOrAfter", 5*time.Minute)))},
	{"alteredAudience", responses, "An assertion for another service provider is readdressed after signing.",
		all(setText(theAudience, otherAudience), tampered(func(d *draft) { setText(theAudience, d.Audience)(d) }))},
	{"alteredStatus", Response, "A signed error response gets the status Success and an unsigned assertion.", all(signedError,
		at(finished, setAttr("Status/StatusCode", "Value", urn.StatusSuccess), func(d *draft) { d.forgeLast(d.root) }))},

	{"recomputedDigest", Response, "The NameID is changed after signing, and DigestValue is made to fit.",
		withNewDigest(func(digestValue *etree.Element, digest string) { digestValue.SetText(digest) })},
	{"digestInComment", Response, "The NameID is changed after signing, and a comment at the start of DigestValue holds the new digest.",
		withNewDigest(func(digestValue *etree.Element, digest string) {
			digestValue.InsertChildAt(0, etree.NewComment(digest))
		})},
	{"secondSignedInfo", Response, "The NameID is changed after signing, and a second SignedInfo holds the new digest.",
		withNewDigest(func(digestValue *etree.Element, digest string) {
			signedInfo := digestValue.Parent().Parent()
			insertBefore(signedInfo, signedInfo.Copy())
			digestValue.SetText(digest)
		})},
	{"transformExcludesSubject", Response, "An XPath transform leaves the NameID unsigned, and it names another user.", all(
		signOnly(SignAssertion), remove(theNameID), beforeSigning("Reference/Transforms/Transform", excludeNameID),
		at(assertionSigned, each(theSubject, func(d *draft, subject *etree.Element) {
			nameID := addNameID(subject, d.Other.NameID)
			subject.InsertChildAt(0, nameID)
			d.style.apply(nameID, true)
		})))},

	{"commentInNameID", responses, "After signing, a comment is put into the middle of the NameID.",
		splitNameID(func(_ *draft, value string) int { return len(string([]rune(value)[:len([]rune(value))/2])) }, comment)},
	{"commentAfterOtherUser", responses, "The signed NameID is another user's with a suffix; a comment is put before the suffix.",
		all(extendOtherUser, splitNameID(afterOtherUser, comment))},
	{"instructionAfterOtherUser", Response, "The signed NameID is another user's with a suffix; the suffix is made a processing instruction.",
		all(extendOtherUser, splitNameID(afterOtherUser, func(el *etree.Element, rest string) { el.CreateProcInst("x", rest) }))},

	{"forgedAssertionFirst", responses, "An unsigned assertion about another user comes before the signed one.",
		wrapAssertion(func(_ *draft, genuine, forged *etree.Element) { insertBefore(genuine, forged) })},
	{"forgedAssertionLast", responses, "An unsigned assertion about another user comes after the signed one.",
		wrapAssertion(func(_ *draft, _, _ *etree.Element) {})},
	{"forgedAssertionSameID", Response, "An unsigned assertion with the signed one's ID comes before it.",
		wrapAssertion(func(_ *draft, genuine, forged *etree.Element) {
			forged.CreateAttr("ID", xmlsig.ID(genuine))
			insertBefore(genuine, forged)
		})},
	{"forgedAssertionCopiedSignature", Response, "A forged assertion has the signature; the genuine one follows without it.",
		wrapAssertion(func(d *draft, genuine, forged *etree.Element) {
			d.moveSignature(genuine, forged)
			insertBefore(genuine, forged)
		})},
	{"forgedAssertionNamespacedID", Response, "A forged assertion has the signature, and the genuine one's ID in a namespaced attribute.",
		wrapAssertion(func(d *draft, genuine, forged *etree.Element) {
			declare(forged, "ext", namespaceExtension)
			forged.Attr = append([]etree.Attr{{Space: "ext", Key: "ID", Value: xmlsig.ID(genuine)}}, forged.Attr...)
			d.moveSignature(genuine, forged)
			d.extensions(d.root).AddChild(genuine)
		})},
	{"signedAssertionInAdvice", Response, "The signed assertion is moved into the Advice of a forged one.",
		wrapAssertion(func(_ *draft, genuine, forged *etree.Element) {
			advice := addBeside(forged, "Advice")
			insertAfter(forged.SelectElement("Conditions"), advice)
			advice.AddChild(genuine)
		})},
	{"signedAssertionInExtensions", Response, "The signed assertion is moved into Extensions, and a forged one takes its place.",
		wrapAssertion(func(d *draft, genuine, _ *etree.Element) { d.extensions(d.root).AddChild(genuine) })},
	{"signedAssertionInObject", Response, "A forged assertion has the signature, whose Object holds the genuine one.",
		wrapAssertion(func(d *draft, genuine, forged *etree.Element) {
			addBeside(d.moveSignature(genuine, forged), "Object").AddChild(genuine)
		})},
	{"forgedAssertionInSignature", Response, "A forged assertion sits in an Object of the response's signature, which no digest covers.", all(
		signOnly(SignResponse), at(finished, each("Signature", func(d *draft, el *etree.Element) { d.forgeLast(addBeside(el, "Object")) })))},

	{"signedResponseInObject", Response, "A forged response has the signature, whose Object holds the genuine response.",
		wrapResponse(func(d *draft, genuine, forged *etree.Element) {
			addBeside(d.moveSignature(genuine, forged), "Object").AddChild(genuine)
		})},
	{"signedResponseAsSibling", Response, "A forged response has the signature, and the genuine response just before it.",
		wrapResponse(func(d *draft, genuine, forged *etree.Element) {
			insertBefore(d.moveSignature(genuine, forged), genuine)
		})},
	{"signedErrorInExtensions", Response, "An unsigned, forged response holds a signed error response in its Extensions.", all(signedError,
		wrapResponse(func(d *draft, genuine, forged *etree.Element) { d.extensions(forged).AddChild(genuine) }))},
}

func (d *draft) nameIDPath() string {
	switch d.Kind {
	case Response11:
		return theNameID11
	case LogoutRequest:
		return "NameID"
	}
	return theNameID
}

func alterNameID(d *draft) { setText(d.nameIDPath(), d.Other.NameID.Value)(d) }

func extendOtherUser(d *draft) { setText(d.nameIDPath(), d.Other.NameID.Value+".elsewhere.invalid")(d) }

func afterOtherUser(d *draft, value string) int { return min(len(d.Other.NameID.Value), len(value)) }

func comment(el *etree.Element, rest string) {
	el.CreateComment("")
	el.CreateText(rest)
}

// tampered changes the finished message. An encrypted assertion is changed in the clear and encrypted anew, which
// takes only the partner's public key.
func tampered(c change) change {
	return at(finished, func(d *draft) {
		if wrapper := d.root.SelectElement("EncryptedAssertion"); wrapper != nil && d.assertion != nil {
			replace(wrapper, d.assertion)
			d.plaintext = d.plaintext[:len(d.plaintext)-1]
		}
	}, c, (*draft).encryptAssertions)
}

// splitNameID cuts the signed NameID's text at a byte offset, and lets finish put the rest back. No signature of the
// response would outlive a new encryption, so with that the assertion alone is signed.
func splitNameID(offset func(d *draft, value string) int, finish func(el *etree.Element, rest string)) change {
	return func(d *draft) {
		if d.Encrypt.Assertion {
			signOnly(SignAssertion)(d)
		}
		tampered(each(d.nameIDPath(), func(d *draft, el *etree.Element) {
			value := el.Text()
			cut := offset(d, value)
			el.SetText(value[:cut])
			finish(el, value[cut:])
		}))(d)
	}
}

// signedError turns the response into a refusal, which an IdP gives to anyone who asks.
var signedError = all(remove(theAssertion), setAttr("Status/StatusCode", "Value", urn.StatusResponder), func(d *draft) { d.assertion = nil })

func withNewDigest(place func(digestValue *etree.Element, digest string)) change {
	return all(signOnly(SignAssertion), at(assertionSigned, alterNameID,
		each("Assertion/Signature/SignedInfo/Reference/DigestValue", func(d *draft, digestValue *etree.Element) {
			signature := digestValue.Parent().Parent().Parent()
			assertion, position := signature.Parent(), signature.Index()
			detach(signature)
			content, err := xmlsig.ExclusiveBytes(assertion)
			d.fail(err)
			assertion.InsertChildAt(position, signature)
			digest := sha256.Sum256(content)
			place(digestValue, encode(digest[:]))
		})))
}

func excludeNameID(enveloped *etree.Element) {
	transform := addBeside(enveloped.Parent(), "Transform", "Algorithm", "http://www.w3.org/TR/1999/REC-xpath-19991116")
	addBeside(transform, "XPath").SetText("not(ancestor-or-self::*[local-name()='NameID'])")
	insertAfter(enveloped, transform)
}

// forgeInto appends an unsigned assertion about the other user.
func (d *draft) forgeInto(parent *etree.Element) *etree.Element {
	forged := d.newAssertion(d.Other)
	parent.AddChild(forged)
	d.style.apply(forged, false)
	return forged
}

// forgeLast is forgeInto for a message whose assertions are encrypted by now, if they are to be.
func (d *draft) forgeLast(parent *etree.Element) {
	if forged := d.forgeInto(parent); d.Encrypt.Assertion {
		d.encrypt("EncryptedAssertion", forged)
	}
}

// wrapAssertion signs the assertion alone, appends a forged one, and lets arrange move the two.
func wrapAssertion(arrange func(d *draft, genuine, forged *etree.Element)) change {
	return all(signOnly(SignAssertion), at(assertionSigned, each(theAssertion+"[1]", func(d *draft, genuine *etree.Element) {
		arrange(d, genuine, d.forgeInto(d.root))
	})))
}

// wrapResponse signs the response alone, and sends a forged one in which arrange places it.
func wrapResponse(arrange func(d *draft, genuine, forged *etree.Element)) change {
	return all(signOnly(SignResponse), at(finished, func(d *draft) {
		genuine := d.root
		d.root = d.statusResponse("samlp:Response")
		d.style.apply(d.root, false)
		d.forgeLast(d.root)
		arrange(d, genuine, d.root)
	}))
}

func (d *draft) moveSignature(from, to *etree.Element) *etree.Element {
	signature := from.SelectElement("Signature")
	if signature == nil {
		d.cannot("the %s is not signed", strings.ToLower(from.Tag))
		signature = element("Signature")
	}
	to.InsertChildAt(1, signature)
	return signature
}

// extensions adds that element to a response, after its Issuer.
func (d *draft) extensions(response *etree.Element) *etree.Element {
	extensions := addBeside(response, "Extensions")
	response.InsertChildAt(1, extensions)
	return extensions
}
