// Package urn names the identifiers that the SAML and XML security standards define.
package urn

import "strings"

// XML namespaces. Protocol and Protocol11 also name the protocols in metadata.
const (
	Assertion   = "urn:oasis:names:tc:SAML:2.0:assertion"
	Protocol    = "urn:oasis:names:tc:SAML:2.0:protocol"
	Metadata    = "urn:oasis:names:tc:SAML:2.0:metadata"
	Assertion1  = "urn:oasis:names:tc:SAML:1.0:assertion"
	Protocol1   = "urn:oasis:names:tc:SAML:1.0:protocol"
	Protocol11  = "urn:oasis:names:tc:SAML:1.1:protocol"
	Shibboleth1 = "urn:mace:shibboleth:1.0"
	DSig        = "http://www.w3.org/2000/09/xmldsig#"
	XMLEnc      = "http://www.w3.org/2001/04/xmlenc#"
	XMLEnc11    = "http://www.w3.org/2009/xmlenc11#"
	SOAP        = "http://schemas.xmlsoap.org/soap/envelope/"
	XS          = "http://www.w3.org/2001/XMLSchema"
	XSI         = "http://www.w3.org/2001/XMLSchema-instance"
	XML         = "http://www.w3.org/XML/1998/namespace"
)

// Bindings of SAML 2.0, and the profiles that stand for them in SAML 1.1 metadata.
const (
	BindingRedirect   = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect"
	BindingPOST       = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST"
	BindingArtifact   = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact"
	BindingSOAP       = "urn:oasis:names:tc:SAML:2.0:bindings:SOAP"
	BindingPOST1      = "urn:oasis:names:tc:SAML:1.0:profiles:browser-post"
	BindingArtifact1  = "urn:oasis:names:tc:SAML:1.0:profiles:artifact-01"
	BindingSOAP1      = "urn:oasis:names:tc:SAML:1.0:bindings:SOAP-binding"
	BindingShibboleth = "urn:mace:shibboleth:1.0:profiles:AuthnRequest"
)

// Status codes of SAML 2.0. Any other is StatusPrefix and its name.
const (
	StatusPrefix              = "urn:oasis:names:tc:SAML:2.0:status:"
	StatusSuccess             = StatusPrefix + "Success"
	StatusRequester           = StatusPrefix + "Requester"
	StatusResponder           = StatusPrefix + "Responder"
	StatusVersionMismatch     = StatusPrefix + "VersionMismatch"
	StatusAuthnFailed         = StatusPrefix + "AuthnFailed"
	StatusInvalidNameIDPolicy = StatusPrefix + "InvalidNameIDPolicy"
	StatusNoAuthnContext      = StatusPrefix + "NoAuthnContext"
	StatusNoPassive           = StatusPrefix + "NoPassive"
	StatusPartialLogout       = StatusPrefix + "PartialLogout"
	StatusRequestDenied       = StatusPrefix + "RequestDenied"
	StatusRequestUnsupported  = StatusPrefix + "RequestUnsupported"
	StatusUnknownPrincipal    = StatusPrefix + "UnknownPrincipal"
	StatusUnsupportedBinding  = StatusPrefix + "UnsupportedBinding"
)

// Formats of name identifiers and of attribute names.
const (
	FormatUnspecified = "urn:oasis:names:tc:SAML:1.1:nameid-format:unspecified"
	FormatEmail       = "urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress"
	FormatPersistent  = "urn:oasis:names:tc:SAML:2.0:nameid-format:persistent"
	FormatTransient   = "urn:oasis:names:tc:SAML:2.0:nameid-format:transient"
	FormatEntity      = "urn:oasis:names:tc:SAML:2.0:nameid-format:entity"
	FormatEncrypted   = "urn:oasis:names:tc:SAML:2.0:nameid-format:encrypted"

	AttributeBasic       = "urn:oasis:names:tc:SAML:2.0:attrname-format:basic"
	AttributeURI         = "urn:oasis:names:tc:SAML:2.0:attrname-format:uri"
	AttributeUnspecified = "urn:oasis:names:tc:SAML:2.0:attrname-format:unspecified"
	AttributeNamespace1  = "urn:mace:shibboleth:1.0:attributeNamespace:uri"
)

// Subject confirmation methods and authentication context classes.
const (
	Bearer    = "urn:oasis:names:tc:SAML:2.0:cm:bearer"
	Bearer1   = "urn:oasis:names:tc:SAML:1.0:cm:bearer"
	Artifact1 = "urn:oasis:names:tc:SAML:1.0:cm:artifact"

	ClassPrefix            = "urn:oasis:names:tc:SAML:2.0:ac:classes:"
	ClassUnspecified       = ClassPrefix + "unspecified"
	ClassPassword          = ClassPrefix + "Password"
	ClassProtectedPassword = ClassPrefix + "PasswordProtectedTransport"
	MethodPassword1        = "urn:oasis:names:tc:SAML:1.0:am:password"
)

// Short returns the last part of an identifier, for messages that people read.
func Short(identifier string) string {
	return identifier[strings.LastIndexAny(identifier, ":#/")+1:]
}
