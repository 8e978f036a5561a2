package mockidp

import (
	"cmp"
	"crypto"
	"fmt"
	"strings"

	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/yamlfile"
	"github.com/fedrig/fedrig/mockidp/internal/compose"
)

var (
	statuses    = mock.Prefixed(urn.StatusPrefix, "Success", "Requester", "Responder", "VersionMismatch")
	subStatuses = mock.Prefixed(urn.StatusPrefix, strings.Fields(`AuthnFailed InvalidAttrNameOrValue InvalidNameIDPolicy NoAuthnContext NoAvailableIDP
		NoPassive NoSupportedIDP PartialLogout ProxyCountExceeded RequestDenied RequestUnsupported RequestVersionDeprecated
		RequestVersionTooHigh RequestVersionTooLow ResourceNotRecognized TooManyResponses UnknownAttrProfile UnknownPrincipal
		UnsupportedBinding`)...)
	attributeFormats = mock.Vocabulary{"basic": urn.AttributeBasic, "uri": urn.AttributeURI, "unspecified": urn.AttributeUnspecified}
	ciphers          = mock.Vocabulary{
		"aes128-gcm": xmlenc.AES128GCM, "aes192-gcm": xmlenc.AES192GCM, "aes256-gcm": xmlenc.AES256GCM,
		"aes128-cbc": xmlenc.AES128CBC, "aes192-cbc": xmlenc.AES192CBC, "aes256-cbc": xmlenc.AES256CBC,
	}
	keyTransports = map[string]xmlenc.Options{"oaep-sha1": {}, "oaep-sha256": {KeyTransport: xmlenc.OAEP11, Digest: crypto.SHA256}}
)

// Validate names the first field that no mock could carry out, and the valid choices.
func (o Outcome) Validate() error {
	if subStatuses[o.Status] != "" {
		return mock.FieldError("status", "%s is a second-level code; give it as subStatus", o.Status)
	}
	errs := []error{
		mock.Writable("statusMessage", o.StatusMessage),
		statuses.Check("status", o.Status),
		subStatuses.Check("subStatus", o.SubStatus),
		mock.ContextClasses.Check("authnContext", o.AuthnContext),
		validateAttributes(o.Attributes),
		mock.OneOf("binding", o.Binding, Redirect, POST, Artifact, SOAP),
		o.Dialect.check(),
		mock.OneOf("sign", o.Sign, compose.SignAssertion, compose.SignResponse, compose.SignBoth),
		mock.KeyOf("hash", o.Hash, mock.Hashes),
		mock.OneOf("key", o.Key, mock.CurrentKey, mock.NextKey, mock.ECDSAKey),
		mock.NotNegative("delay", o.Delay),
	}
	if o.NameID != nil {
		errs = append(errs, mock.NameIDFormats.Check("nameID.format", o.NameID.Format), mock.Writable("nameID.value", o.NameID.Value))
	}
	if e := o.Encrypt; e != nil {
		errs = append(errs, mock.KeyOf("encrypt.cipher", e.Cipher, ciphers), mock.KeyOf("encrypt.keyTransport", e.KeyTransport, keyTransports))
		for i, part := range e.Parts {
			errs = append(errs, mock.Required(fmt.Sprintf("encrypt.parts[%d]", i), part, "assertion", "nameID", "attributes"))
		}
	}
	if b := o.BackChannel; b != nil {
		errs = append(errs, mock.NotNegative("backChannel.delay", b.Delay))
		if b.HTTPStatus != 0 && (b.HTTPStatus < 400 || b.HTTPStatus > 599) {
			errs = append(errs, mock.FieldError("backChannel.httpStatus", "is %d; use one from 400 to 599", b.HTTPStatus))
		}
	}
	for i, fault := range o.Faults {
		if _, known := compose.Find(string(fault)); !known {
			errs = append(errs, mock.Required(fmt.Sprintf("faults[%d]", i), string(fault), fault.Choices()...))
		}
	}
	return cmp.Or(errs...)
}

func validateAttributes(attributes []Attribute) error {
	generated := 0
	for i, a := range attributes {
		err := cmp.Or(attributeFormats.Check("nameFormat", a.NameFormat), mock.Writable("name", a.Name), mock.Writable("values", a.Values...))
		if strings.TrimSpace(a.Name) == "" {
			err = mock.FieldError("name", "is missing")
		} else if a.Generate < 0 || a.Generate > maxGenerated-generated {
			err = mock.FieldError("generate", "is %d; all attributes together can have from 0 to %d generated values", a.Generate, maxGenerated)
		}
		if err != nil {
			return yamlfile.Within(fmt.Sprintf("attributes[%d]", i), err)
		}
		generated += a.Generate
	}
	return nil
}
