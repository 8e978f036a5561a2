package mockidp

import (
	"cmp"
	"crypto"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/yamlfile"
	"github.com/fedrig/fedrig/mockidp/internal/compose"
)

// vocabulary maps the short names of a script to URIs.
type vocabulary map[string]string

func prefixed(prefix, names string) vocabulary {
	v := vocabulary{}
	for name := range strings.FieldsSeq(names) {
		v[name] = prefix + name
	}
	return v
}

// expand returns the URI of a short name, and anything else as it is.
func (v vocabulary) expand(name string) string { return cmp.Or(v[name], name) }

// check allows a short name, and anything with a colon as a URI.
func (v vocabulary) check(field, name string) error {
	if strings.Contains(name, ":") {
		return nil
	}
	return checkKey(field, name, v)
}

var (
	statuses    = prefixed(urn.StatusPrefix, "Success Requester Responder VersionMismatch")
	subStatuses = prefixed(urn.StatusPrefix, `AuthnFailed InvalidAttrNameOrValue InvalidNameIDPolicy NoAuthnContext NoAvailableIDP
		NoPassive NoSupportedIDP PartialLogout ProxyCountExceeded RequestDenied RequestUnsupported RequestVersionDeprecated
		RequestVersionTooHigh RequestVersionTooLow ResourceNotRecognized TooManyResponses UnknownAttrProfile UnknownPrincipal
		UnsupportedBinding`)
	contextClasses = prefixed(urn.ClassPrefix, strings.Join(contextRanks, " "))
	nameIDFormats  = vocabulary{
		"emailAddress": urn.FormatEmail, "persistent": urn.FormatPersistent, "transient": urn.FormatTransient, "unspecified": urn.FormatUnspecified,
	}
	attributeFormats = vocabulary{"basic": urn.AttributeBasic, "uri": urn.AttributeURI, "unspecified": urn.AttributeUnspecified}
	ciphers          = vocabulary{
		"aes128-gcm": xmlenc.AES128GCM, "aes192-gcm": xmlenc.AES192GCM, "aes256-gcm": xmlenc.AES256GCM,
		"aes128-cbc": xmlenc.AES128CBC, "aes192-cbc": xmlenc.AES192CBC, "aes256-cbc": xmlenc.AES256CBC,
	}
	keyTransports = map[string]xmlenc.Options{"oaep-sha1": {}, "oaep-sha256": {KeyTransport: xmlenc.OAEP11, Digest: crypto.SHA256}}
	hashes        = map[string]crypto.Hash{"sha1": crypto.SHA1, "sha256": crypto.SHA256, "sha384": crypto.SHA384, "sha512": crypto.SHA512}
)

// Choices lists the bindings.
func (Binding) Choices() []string {
	return []string{string(Redirect), string(POST), string(Artifact), string(SOAP)}
}

// Choices lists the dialects.
func (Dialect) Choices() []string {
	return []string{string(SiteMinder), string(Entra), string(Okta), string(Google), string(Keycloak)}
}

// Choices lists the faults.
func (Fault) Choices() []string {
	var names []string
	for _, f := range Faults() {
		names = append(names, string(f.Name))
	}
	return names
}

// FaultInfo describes a fault.
type FaultInfo struct {
	Name        Fault  `json:"name"`
	Area        string `json:"area"`
	Description string `json:"description"`
	// Messages are those that it can change.
	Messages []string `json:"messages"`
}

// Faults describes every fault.
func Faults() []FaultInfo {
	var all []FaultInfo
	for _, area := range compose.Areas {
		for _, f := range area.Faults {
			all = append(all, FaultInfo{Fault(f.Name), area.Name, f.Description, f.Kinds.Names()})
		}
	}
	return all
}

// Validate names the first field that no mock could carry out, and the valid choices.
func (o Outcome) Validate() error {
	errs := []error{
		statuses.check("status", o.Status),
		subStatuses.check("subStatus", o.SubStatus),
		contextClasses.check("authnContext", o.AuthnContext),
		validateAttributes(o.Attributes),
		checkChoice("binding", string(o.Binding), o.Binding.Choices()),
		checkChoice("dialect", string(o.Dialect), o.Dialect.Choices()),
		checkChoice("sign", o.Sign, []string{compose.SignAssertion, compose.SignResponse, compose.SignBoth}),
		checkKey("hash", o.Hash, hashes),
		checkChoice("key", o.Key, []string{"current", "next", "ecdsa"}),
		notNegative("delay", o.Delay),
	}
	if o.NameID != nil {
		errs = append(errs, nameIDFormats.check("nameID.format", o.NameID.Format))
	}
	if e := o.Encrypt; e != nil {
		errs = append(errs, checkKey("encrypt.cipher", e.Cipher, ciphers), checkKey("encrypt.keyTransport", e.KeyTransport, keyTransports))
		for i, part := range e.Parts {
			errs = append(errs, checkChoice(fmt.Sprintf("encrypt.parts[%d]", i), cmp.Or(part, " "), []string{"assertion", "nameID", "attributes"}))
		}
	}
	if b := o.BackChannel; b != nil {
		errs = append(errs, notNegative("backChannel.delay", b.Delay))
		if b.HTTPStatus != 0 && (b.HTTPStatus < 400 || b.HTTPStatus > 599) {
			errs = append(errs, fieldError("backChannel.httpStatus", "is %d; use one from 400 to 599", b.HTTPStatus))
		}
	}
	for i, fault := range o.Faults {
		if _, known := compose.Find(string(fault)); !known {
			errs = append(errs, checkChoice(fmt.Sprintf("faults[%d]", i), cmp.Or(string(fault), " "), fault.Choices()))
		}
	}
	return cmp.Or(errs...)
}

func validateAttributes(attributes []Attribute) error {
	generated := 0
	for i, a := range attributes {
		err := attributeFormats.check("nameFormat", a.NameFormat)
		if strings.TrimSpace(a.Name) == "" {
			err = fieldError("name", "is missing")
		} else if a.Generate < 0 || a.Generate > maxGenerated-generated {
			err = fieldError("generate", "is %d; all attributes together can have from 0 to %d generated values", a.Generate, maxGenerated)
		}
		if err != nil {
			return yamlfile.Within(fmt.Sprintf("attributes[%d]", i), err)
		}
		generated += a.Generate
	}
	return nil
}

func notNegative(field string, d Duration) error {
	if d < 0 {
		return fieldError(field, "is negative; use a duration such as 2s")
	}
	return nil
}

func checkKey[V any](field, value string, choices map[string]V) error {
	return checkChoice(field, value, slices.Sorted(maps.Keys(choices)))
}

func checkChoice(field, value string, choices []string) error {
	if err := yamlfile.CheckChoice(value, choices); err != nil {
		return fieldError(field, "%v", err)
	}
	return nil
}

func fieldError(field, format string, args ...any) error {
	return &yamlfile.FieldError{Field: field, Message: fmt.Sprintf(format, args...)}
}
