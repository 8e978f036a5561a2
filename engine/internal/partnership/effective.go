package partnership

import (
	"cmp"
	"crypto"
	"slices"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/urn"
)

// SkewOrDefault returns the allowance for clocks that differ.
func (s SSO) SkewOrDefault() time.Duration {
	if s.Skew == nil {
		return 30 * time.Second
	}
	return time.Duration(*s.Skew)
}

// Format returns NameIDFormat as a URI, or "".
func (s SSO) Format() string {
	short := map[string]string{
		"email": urn.FormatEmail, "persistent": urn.FormatPersistent, "transient": urn.FormatTransient, "unspecified": urn.FormatUnspecified,
	}
	return cmp.Or(short[s.NameIDFormat], s.NameIDFormat)
}

// Crypto returns the hash itself.
func (h Hash) Crypto() crypto.Hash {
	switch h {
	case "sha1":
		return crypto.SHA1
	case "sha384":
		return crypto.SHA384
	case "sha512":
		return crypto.SHA512
	}
	return crypto.SHA256
}

// URI returns the cipher's identifier in XML Encryption.
func (c Cipher) URI() string {
	if strings.HasSuffix(string(c), "-cbc") {
		return urn.XMLEnc + string(c)
	}
	return urn.XMLEnc11 + string(cmp.Or(c, "aes256-gcm"))
}

// URI returns the binding's identifier in the metadata of a protocol.
func (b Binding) URI(protocol Protocol) string {
	of := func(saml2, saml11 string) string {
		if protocol == SAML11 {
			return saml11
		}
		return saml2
	}
	switch b {
	case POST:
		return of(urn.BindingPOST, urn.BindingPOST1)
	case Artifact:
		return of(urn.BindingArtifact, urn.BindingArtifact1)
	case SOAP:
		return of(urn.BindingSOAP, urn.BindingSOAP1)
	case RedirectBinding:
		return urn.BindingRedirect
	}
	return ""
}

// Admits reports whether a user may use the partnership.
func (f FederationUsers) Admits(name string, groups []string) bool {
	return len(f.Names)+len(f.Groups) == 0 || slices.Contains(f.Names, name) ||
		slices.ContainsFunc(groups, func(group string) bool { return slices.Contains(f.Groups, group) })
}

// SearchOrDefault returns the directory search.
func (i Identification) SearchOrDefault() string { return cmp.Or(i.Search, "mail=%s") }

// LifetimeOrDefault returns how long provisioning may take.
func (p Provisioning) LifetimeOrDefault() time.Duration {
	return cmp.Or(time.Duration(p.Lifetime), 15*time.Minute)
}

// Validity returns the span for which an assertion issued now holds.
func Validity(p Partnership, now time.Time) (notBefore, notOnOrAfter time.Time) {
	skew := p.SSO.SkewOrDefault()
	return now.Add(-skew), now.Add(cmp.Or(time.Duration(p.Assertion.Validity), time.Minute) + skew)
}
