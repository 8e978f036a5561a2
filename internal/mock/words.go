package mock

import (
	"cmp"
	"crypto"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Protocol is a version of SAML.
type Protocol string

// The protocols.
const (
	SAML2  Protocol = "saml2"
	SAML11 Protocol = "saml11"
)

// Choices lists the protocols.
func (Protocol) Choices() []string { return []string{string(SAML2), string(SAML11)} }

// Binding is the way in which a message travels.
type Binding string

// The bindings.
const (
	Redirect Binding = "redirect"
	POST     Binding = "post"
	Artifact Binding = "artifact"
	SOAP     Binding = "soap"
)

// Choices lists the bindings.
func (Binding) Choices() []string {
	return []string{string(Redirect), string(POST), string(Artifact), string(SOAP)}
}

var bindingURIs = map[Protocol]map[Binding]string{
	SAML2:  {Redirect: urn.BindingRedirect, POST: urn.BindingPOST, Artifact: urn.BindingArtifact, SOAP: urn.BindingSOAP},
	SAML11: {POST: urn.BindingPOST1, Artifact: urn.BindingArtifact1, SOAP: urn.BindingSOAP1},
}

// BindingURI returns the name that a binding has in metadata.
func BindingURI(protocol Protocol, binding Binding) string { return bindingURIs[protocol][binding] }

// Vocabulary maps the short names of a script to URIs.
type Vocabulary map[string]string

// Prefixed returns the vocabulary in which each URI is the prefix and a name.
func Prefixed(prefix string, names ...string) Vocabulary {
	v := Vocabulary{}
	for _, name := range names {
		v[name] = prefix + name
	}
	return v
}

// Expand returns the URI of a short name, and anything else as it is.
func (v Vocabulary) Expand(name string) string { return cmp.Or(v[name], name) }

// Check allows a short name, and anything with a colon as a URI.
func (v Vocabulary) Check(field, name string) error {
	if strings.Contains(name, ":") {
		return nil
	}
	return KeyOf(field, name, v)
}

// The words that the scripts of both SAML mocks take.
var (
	// ContextRanks orders authentication context classes from weak to strong.
	ContextRanks = []string{
		"unspecified", "InternetProtocol", "PreviousSession", "Password", "PasswordProtectedTransport", "Kerberos",
		"TimeSyncToken", "MobileTwoFactorContract", "X509", "TLSClient", "Smartcard", "SmartcardPKI",
	}
	ContextClasses = Prefixed(urn.ClassPrefix, ContextRanks...)
	NameIDFormats  = Vocabulary{
		"emailAddress": urn.FormatEmail, "persistent": urn.FormatPersistent, "transient": urn.FormatTransient,
		"unspecified": urn.FormatUnspecified, "encrypted": urn.FormatEncrypted,
	}
	Hashes = map[string]crypto.Hash{"sha1": crypto.SHA1, "sha256": crypto.SHA256, "sha384": crypto.SHA384, "sha512": crypto.SHA512}
)

// OneOf reports a value that is not among the choices. It accepts the empty value, which stands for the default.
func OneOf[T ~string](field string, value T, choices ...T) error {
	if value == "" {
		return nil
	}
	return Required(field, value, choices...)
}

// Required is OneOf where there is no default.
func Required[T ~string](field string, value T, choices ...T) error {
	if slices.Contains(choices, value) {
		return nil
	}
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	if value == "" {
		return FieldError(field, "is missing; the choices are: %s", strings.Join(names, ", "))
	}
	return FieldError(field, "%q is not valid; %s", value, yamlfile.Suggest(string(value), names))
}

// KeyOf is OneOf for the keys of a map.
func KeyOf[V any](field, value string, choices map[string]V) error {
	return OneOf(field, value, slices.Sorted(maps.Keys(choices))...)
}

// NotNegative reports a number or a duration below zero.
func NotNegative[T ~int | ~int64](field string, value T) error {
	if value < 0 {
		return FieldError(field, "is negative; use a value above zero, or leave it out")
	}
	return nil
}

// Writable reports text with a character that XML cannot hold, which would be sent as another.
func Writable(field string, texts ...string) error {
	for _, text := range texts {
		for _, r := range text {
			if (r < ' ' && !strings.ContainsRune("\t\n\r", r)) || r == 0xFFFE || r == 0xFFFF {
				return FieldError(field, "has the character %U, which XML cannot hold; remove it", r)
			}
		}
	}
	return nil
}

// FieldError is a mistake in one field of a script or a Config.
func FieldError(field, format string, args ...any) error {
	return &yamlfile.FieldError{Field: field, Message: fmt.Sprintf(format, args...)}
}
