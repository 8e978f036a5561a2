package saml2

import (
	"cmp"
	"fmt"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Response verifies a Response and returns what its assertions say. The caller checks InResponseTo against the
// requests that it sent, and the Uses against the replay cache.
func (r Reader) Response(received *etree.Element) (claim.Claim, error) {
	return r.response(received, nil, partnership.POST)
}

// response reads from covered, which is the Response as an outer signature has it, where there is one.
func (r Reader) response(received, covered *etree.Element, by partnership.Binding) (claim.Claim, error) {
	var c claim.Claim
	if err := cmp.Or(Expect(received, "Response"), claim.UniqueIDs(received)); err != nil {
		return c, err
	}
	response, signed := cmp.Or(covered, received), xmlsig.IsSigned(received)
	if signed {
		var err error
		if response, err = r.Verified(received); err != nil {
			return c, err
		}
	}
	if err := r.envelope(response, signed, by); err != nil {
		return c, err
	}
	assertions, err := r.assertions(received, response, signed || covered != nil)
	if err != nil {
		return c, err
	}
	c.InResponseTo = xmlread.Attr(response, "InResponseTo")
	for i, assertion := range assertions {
		if err := r.assertion(assertion, &c, i == 0); err != nil {
			return c, err
		}
	}
	if c.AuthnInstant.IsZero() {
		return c, refusal.Message("the Response has no assertion with an AuthnStatement")
	}
	c.Attributes, c.Warnings = partnership.Merge(c.Attributes), r.Warnings
	return c, nil
}

func (r Reader) envelope(response *etree.Element, signed bool, by partnership.Binding) error {
	if err := cmp.Or(r.header(response, false), destination(response, r.Local.Consumer(r.Protocol), signed && by == partnership.POST)); err != nil {
		return err
	}
	if _, err := r.Past(response, "IssueInstant"); err != nil {
		return err
	}
	status, err := readStatus(response)
	if err != nil {
		return err
	}
	if status.Code != urn.StatusSuccess {
		return refusal.Credential("the identity provider answered with the status %s", status)
	}
	if !signed && (r.Signing.Sign == partnership.SignResponse || r.Signing.Sign == partnership.SignBoth) {
		return refusal.Credential("the Response is not signed, and the partnership requires that")
	}
	return nil
}

// assertions returns the signed content of every assertion. One that no signature covers refuses the whole message.
func (r Reader) assertions(received, response *etree.Element, responseSigned bool) ([]*etree.Element, error) {
	mustBeSigned := !responseSigned || r.Signing.Sign == partnership.SignAssertion || r.Signing.Sign == partnership.SignBoth
	covered := xmlread.Children(response, urn.Assertion, "Assertion")
	var all []*etree.Element
	for i, assertion := range xmlread.Children(received, urn.Assertion, "Assertion") {
		if r.Encryption.Assertion {
			return nil, refusal.Credential("the assertion is not encrypted, and the partnership requires that")
		}
		content := covered[i]
		if mustBeSigned || xmlsig.IsSigned(assertion) {
			var err error
			if content, err = r.Verified(assertion); err != nil {
				return nil, err
			}
		}
		all = append(all, content)
	}
	encrypted := xmlread.Children(response, urn.Assertion, "EncryptedAssertion")
	if len(encrypted) > maxEncryptedAssertions {
		return nil, refusal.Message("the Response is past the limit on encrypted assertions (%d)", maxEncryptedAssertions)
	}
	for _, wrapper := range encrypted {
		content, err := r.decrypt(wrapper, "Assertion")
		if err != nil {
			return nil, err
		}
		if mustBeSigned || xmlsig.IsSigned(content) {
			if content, err = r.Verified(content); err != nil {
				return nil, refusal.Opaque(fmt.Errorf("after decryption: %w", err))
			}
		}
		all = append(all, content)
	}
	if len(all) == 0 {
		return nil, refusal.Message("the Response has no assertion")
	}
	return all, nil
}

// maxEncryptedAssertions bounds the private-key work that an unsigned message can ask for.
const maxEncryptedAssertions = 8

// assertion adds what one assertion says to c. All of them must be about one subject.
func (r Reader) assertion(el *etree.Element, c *claim.Claim, first bool) error {
	if err := r.header(el, true); err != nil {
		return err
	}
	if _, err := r.Past(el, "IssueInstant"); err != nil {
		return err
	}
	subject, err := claim.One(el, urn.Assertion, "Subject")
	if err != nil {
		return err
	}
	nameID, err := r.nameID(subject, r.Encryption.NameID)
	if err != nil {
		return err
	}
	if !first && nameID != c.NameID {
		return refusal.Credential("the assertions are about different subjects")
	}
	c.NameID = nameID
	if err := r.conditions(el); err != nil {
		return err
	}
	expires, err := r.confirm(subject, c.InResponseTo)
	if err != nil {
		return err
	}
	c.Uses = append(c.Uses, claim.Use{ID: xmlread.Attr(el, "ID"), Expires: expires})
	for _, statement := range xmlread.Children(el, urn.Assertion, "AuthnStatement") {
		if err := r.authentication(statement, c); err != nil {
			return err
		}
	}
	for _, statement := range xmlread.Children(el, urn.Assertion, "AttributeStatement") {
		if err := r.attributes(statement, c); err != nil {
			return err
		}
	}
	return nil
}

func (r Reader) conditions(assertion *etree.Element) error {
	conditions, err := claim.One(assertion, urn.Assertion, "Conditions")
	if err != nil {
		return err
	}
	if _, err := r.Window(conditions); err != nil {
		return err
	}
	if xmlread.Child(conditions, urn.Assertion, "AudienceRestriction") == nil {
		return refusal.Credential("the assertion names no audience")
	}
	for condition := range conditions.ChildElementsSeq() {
		switch {
		case xmlread.Is(condition, urn.Assertion, "AudienceRestriction"):
			if err := r.Audience(condition, urn.Assertion); err != nil {
				return err
			}
		case xmlread.Is(condition, urn.Assertion, "OneTimeUse"), xmlread.Is(condition, urn.Assertion, "ProxyRestriction"):
		default:
			return refusal.Credential("the assertion has the condition <%s>, which the engine does not understand", condition.FullTag())
		}
	}
	return nil
}

// confirm needs one bearer confirmation that fits. It returns the last time at which any of them could.
func (r Reader) confirm(subject *etree.Element, inResponseTo string) (latest time.Time, err error) {
	err = refusal.Credential("the assertion has no bearer SubjectConfirmation")
	for _, confirmation := range xmlread.Children(subject, urn.Assertion, "SubjectConfirmation") {
		if xmlread.Attr(confirmation, "Method") != urn.Bearer {
			continue
		}
		data := xmlread.Child(confirmation, urn.Assertion, "SubjectConfirmationData")
		if end, unread := xmlread.Time(xmlread.Attr(data, "NotOnOrAfter")); unread == nil && end.After(latest) {
			latest = end
		}
		if err != nil {
			err = r.bearer(data, inResponseTo)
		}
	}
	return latest.Add(r.SSO.SkewOrDefault()), err
}

func (r Reader) bearer(data *etree.Element, inResponseTo string) error {
	if data == nil {
		return refusal.Message("the SubjectConfirmation has no SubjectConfirmationData")
	}
	if _, err := claim.Time(data, "NotOnOrAfter"); err != nil {
		return err
	}
	if _, err := r.Window(data); err != nil {
		return err
	}
	if got, want := xmlread.Attr(data, "Recipient"), r.Local.Consumer(r.Protocol); !SameURL(got, want) {
		return refusal.Credential("the assertion's Recipient is %q, not %q", got, want)
	}
	if got := xmlread.Attr(data, "InResponseTo"); got != inResponseTo {
		return refusal.Credential("the assertion has the InResponseTo %q, and the Response %q", got, inResponseTo)
	}
	return nil
}

// authentication takes the first statement's facts, and the earliest end that any statement sets.
func (r Reader) authentication(statement *etree.Element, c *claim.Claim) error {
	instant, err := r.Past(statement, "AuthnInstant")
	if err != nil {
		return err
	}
	context, err := claim.One(statement, urn.Assertion, "AuthnContext")
	if err != nil {
		return err
	}
	if c.AuthnInstant.IsZero() {
		c.AuthnInstant, c.SessionIndex = instant, xmlread.Attr(statement, "SessionIndex")
		c.AuthnContext = xmlread.Text(xmlread.Child(context, urn.Assertion, "AuthnContextClassRef"))
	}
	if _, present := xmlread.LookupAttr(statement, "SessionNotOnOrAfter"); !present {
		return nil
	}
	end, err := claim.Time(statement, "SessionNotOnOrAfter")
	if err != nil {
		return err
	}
	if !r.Now.Before(end) {
		return refusal.Credential("the session has expired: SessionNotOnOrAfter is %s", xmlread.FormatTime(end))
	}
	if c.SessionEnds.IsZero() || end.Before(c.SessionEnds) {
		c.SessionEnds = end
	}
	return nil
}

func (r Reader) attributes(statement *etree.Element, c *claim.Claim) error {
	for el := range statement.ChildElementsSeq() {
		switch {
		case xmlread.Is(el, urn.Assertion, "EncryptedAttribute"):
			var err error
			if el, err = r.decrypt(el, "Attribute"); err != nil {
				return err
			}
		case !xmlread.Is(el, urn.Assertion, "Attribute"):
			continue
		case r.Encryption.Attributes:
			return refusal.Credential("the attribute %q is not encrypted, and the partnership requires that", xmlread.Attr(el, "Name"))
		}
		if name := xmlread.Attr(el, "Name"); name != "" {
			c.Attributes = append(c.Attributes, openformat.Attribute{Name: name, Values: claim.Values(el, urn.Assertion)})
		}
	}
	return nil
}
