package saml11

import (
	"cmp"
	"slices"
	"strings"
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

// Reader reads the messages of one partnership.
type Reader struct{ *claim.Reader }

// ClaimedIssuer returns who a Response's first assertion says it is from, which nothing has verified yet.
func ClaimedIssuer(response *etree.Element) string {
	return xmlread.Attr(xmlread.Child(response, urn.Assertion1, "Assertion"), "Issuer")
}

// Expect refuses a message that is not the SAML 1.1 message of that name.
func Expect(message *etree.Element, name string) error {
	switch {
	case xmlread.Is(message, urn.Protocol1, name):
		return nil
	case xmlread.Namespace(message, message.Space) == urn.Protocol:
		return refusal.Message("this is a SAML 2.0 message, and this URL takes SAML 1.1")
	}
	return refusal.Message("the message is <%s>, not a SAML 1.1 %s", message.FullTag(), name)
}

// RequestedArtifact returns the one artifact that a Request asks for.
func RequestedArtifact(request *etree.Element) (string, error) {
	if err := cmp.Or(Expect(request, "Request"), header(request)); err != nil {
		return "", err
	}
	artifact, err := claim.One(request, urn.Protocol1, "AssertionArtifact")
	return xmlread.Text(artifact), err
}

func header(el *etree.Element) error {
	if major, minor := xmlread.Attr(el, "MajorVersion"), xmlread.Attr(el, "MinorVersion"); major != "1" || minor != "1" {
		return refusal.Message("the %s has the SAML version %q, not 1.1", el.Tag, major+"."+minor)
	}
	if xmlsig.ID(el) == "" {
		return refusal.Message("the %s has no %sID", el.Tag, el.Tag)
	}
	_, err := claim.Time(el, "IssueInstant")
	return err
}

// Response verifies a Response and returns what its assertions say. requestID is that of our back-channel
// request, and empty for the Browser/POST profile. The caller checks the Uses against the replay cache.
func (r Reader) Response(received *etree.Element, receivedAt, requestID string) (claim.Claim, error) {
	var c claim.Claim
	if err := cmp.Or(Expect(received, "Response"), claim.UniqueIDs(received)); err != nil {
		return c, err
	}
	by, sign := partnership.POST, r.Signing.Sign
	if requestID != "" {
		by = partnership.Artifact
	}
	response := received
	signed := xmlsig.IsSigned(received) || by == partnership.POST || sign == partnership.SignResponse || sign == partnership.SignBoth
	var err error
	if signed {
		if response, err = r.Verified(received); err != nil {
			return c, err
		}
	}
	if err := r.envelope(response, receivedAt, requestID); err != nil {
		return c, err
	}
	covered := xmlread.Children(response, urn.Assertion1, "Assertion")
	if len(covered) == 0 && by == partnership.Artifact {
		return c, refusal.Credential("the partner has no assertion for the artifact: it was used, has expired, or is not ours")
	}
	for i, assertion := range xmlread.Children(received, urn.Assertion1, "Assertion") {
		content := covered[i]
		if !signed || xmlsig.IsSigned(assertion) || sign == partnership.SignAssertion || sign == partnership.SignBoth {
			if content, err = r.Verified(assertion); err != nil {
				return c, err
			}
		}
		if err := r.assertion(content, by, &c); err != nil {
			return c, err
		}
	}
	if c.AuthnInstant.IsZero() {
		return c, refusal.Message("the Response has no assertion with an AuthenticationStatement")
	}
	c.Attributes, c.Warnings = partnership.Merge(c.Attributes), r.Warnings
	return c, nil
}

func (r Reader) envelope(response *etree.Element, receivedAt, requestID string) error {
	if err := header(response); err != nil {
		return err
	}
	if got := xmlread.Attr(response, "Recipient"); requestID == "" && got != receivedAt {
		return refusal.Credential("the Response's Recipient is %q, not %q", got, receivedAt)
	}
	if got := xmlread.Attr(response, "InResponseTo"); requestID != "" && got != requestID {
		return refusal.Credential("the Response has the InResponseTo %q, not our request's %q", got, requestID)
	}
	status, err := claim.One(response, urn.Protocol1, "Status")
	if err != nil {
		return err
	}
	code, err := claim.One(status, urn.Protocol1, "StatusCode")
	if err != nil {
		return err
	}
	value := xmlread.Trim(xmlread.Attr(code, "Value"))
	prefix, name, prefixed := strings.Cut(value, ":")
	if !prefixed {
		prefix, name = "", value
	}
	if name != "Success" || xmlread.Namespace(code, prefix) != urn.Protocol1 {
		return refusal.Credential("the producer answered with the status %s %s", value, xmlread.Text(xmlread.Child(status, urn.Protocol1, "StatusMessage")))
	}
	return nil
}

func (r Reader) assertion(el *etree.Element, by partnership.Binding, c *claim.Claim) error {
	if err := cmp.Or(header(el), r.Issuer(el.Tag, xmlread.Attr(el, "Issuer"))); err != nil {
		return err
	}
	if _, err := r.Past(el, "IssueInstant"); err != nil {
		return err
	}
	expires, err := r.conditions(el)
	if err != nil {
		return err
	}
	c.Uses = append(c.Uses, claim.Use{ID: xmlsig.ID(el), Expires: expires})
	for statement := range el.ChildElementsSeq() {
		authentication := xmlread.Is(statement, urn.Assertion1, "AuthenticationStatement")
		if !authentication && !xmlread.Is(statement, urn.Assertion1, "AttributeStatement") {
			continue
		}
		if err := subject(statement, authentication, by, c); err != nil {
			return err
		}
		if authentication && c.AuthnInstant.IsZero() {
			c.AuthnContext = xmlread.Attr(statement, "AuthenticationMethod")
			if c.AuthnInstant, err = r.Past(statement, "AuthenticationInstant"); err != nil {
				return err
			}
		}
		for _, attribute := range xmlread.Children(statement, urn.Assertion1, "Attribute") {
			c.Attributes = append(c.Attributes, openformat.Attribute{Name: xmlread.Attr(attribute, "AttributeName"), Values: claim.Values(attribute, urn.Assertion1)})
		}
	}
	return nil
}

func (r Reader) conditions(assertion *etree.Element) (time.Time, error) {
	conditions, err := claim.One(assertion, urn.Assertion1, "Conditions")
	if err != nil {
		return time.Time{}, err
	}
	if _, err := claim.Time(conditions, "NotOnOrAfter"); err != nil {
		return time.Time{}, err
	}
	for condition := range conditions.ChildElementsSeq() {
		if xmlread.Is(condition, urn.Assertion1, "AudienceRestrictionCondition") {
			err = r.Audience(condition, urn.Assertion1)
		} else if !xmlread.Is(condition, urn.Assertion1, "DoNotCacheCondition") {
			err = refusal.Credential("the assertion has the condition <%s>, which the engine does not understand", condition.FullTag())
		}
		if err != nil {
			return time.Time{}, err
		}
	}
	return r.Window(conditions)
}

// subject holds every statement to one subject, and the statement of authentication to the profile's confirmation.
func subject(statement *etree.Element, authentication bool, by partnership.Binding, c *claim.Claim) error {
	el, err := claim.One(statement, urn.Assertion1, "Subject")
	if err != nil {
		return err
	}
	identifier, err := claim.AtMostOne(el, urn.Assertion1, "NameIdentifier")
	if err != nil {
		return err
	}
	if nameID := claim.ReadNameID(identifier); c.NameID.Value == "" {
		c.NameID = nameID
	} else if nameID.Value != c.NameID.Value {
		return refusal.Credential("the statements are about different subjects")
	}
	want := confirmationMethod(by)
	methods := xmlread.Children(xmlread.Child(el, urn.Assertion1, "SubjectConfirmation"), urn.Assertion1, "ConfirmationMethod")
	// SAML 1.0 spelt the artifact method with -01, and producers still do.
	fits := func(method *etree.Element) bool { return strings.TrimSuffix(xmlread.Text(method), "-01") == want }
	if authentication && !slices.ContainsFunc(methods, fits) {
		return refusal.Credential("the subject's ConfirmationMethod is not %s", want)
	}
	return nil
}
