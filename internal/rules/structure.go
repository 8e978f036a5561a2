package rules

import (
	"regexp"
	"strings"
	"sync"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
)

// contentModels restates the SAML 2.0 schemas' sequences as patterns over the children's local names.
var contentModels = sync.OnceValue(func() map[string]*regexp.Regexp {
	const header, identifier = "Issuer? Signature? Extensions? ", "(BaseID|NameID|EncryptedID)"
	models := map[string]string{
		"AuthnRequest":        header + "Subject? NameIDPolicy? Conditions? RequestedAuthnContext? Scoping?",
		"Response":            header + "Status (Assertion|EncryptedAssertion)*",
		"LogoutRequest":       header + identifier + " SessionIndex*",
		"LogoutResponse":      header + "Status",
		"ArtifactResolve":     header + "Artifact",
		"ArtifactResponse":    header + `Status (\w+,)?`,
		"Status":              "StatusCode StatusMessage? StatusDetail?",
		"Assertion":           "Issuer Signature? Subject? Conditions? Advice? (Statement|AuthnStatement|AuthzDecisionStatement|AttributeStatement)*",
		"Subject":             "(" + identifier + "|SubjectConfirmation) SubjectConfirmation*",
		"SubjectConfirmation": identifier + "? SubjectConfirmationData?",
		"Conditions":          "(Condition|AudienceRestriction|OneTimeUse|ProxyRestriction)*",
		"AudienceRestriction": "Audience+",
		"AuthnStatement":      "SubjectLocality? AuthnContext",
		"AuthnContext":        "(AuthnContextClassRef (AuthnContextDecl|AuthnContextDeclRef)?|AuthnContextDecl|AuthnContextDeclRef) AuthenticatingAuthority*",
		"AttributeStatement":  "(Attribute|EncryptedAttribute)+",
		"EncryptedAssertion":  "EncryptedData EncryptedKey*",
	}
	name := regexp.MustCompile(`[A-Z]\w+`)
	compiled := make(map[string]*regexp.Regexp, len(models))
	for element, model := range models {
		pattern := strings.ReplaceAll(name.ReplaceAllString(model, "($0,)"), " ", "")
		compiled[element] = regexp.MustCompile("^" + pattern + "$")
	}
	return compiled
})

func checkChildren(el *etree.Element, p *problems) {
	model := contentModels()[el.Tag]
	if namespace := el.NamespaceURI(); model == nil || (namespace != urn.Assertion && namespace != urn.Protocol) {
		return
	}
	var children strings.Builder
	for _, child := range el.ChildElements() {
		children.WriteString(child.Tag + ",")
	}
	p.addIf(!model.MatchString(children.String()), "%s holds [%.200s]", el.Tag, strings.TrimSuffix(children.String(), ","))
}
