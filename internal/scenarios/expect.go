package scenarios

import (
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

// Expect lists what must all be true. It looks at what happened since the last step that
// started a flow: signOn, request, resolve, logout, deliver, open or post.
//
// In a pattern, * stands for any text, and the whole value must match.
type Expect struct {
	// SignedIn asks the SP's own session: true for the user of the last sign-on, false for nobody.
	SignedIn *bool `yaml:"signedIn"`
	// User is who must be signed in: a user's name, or a NameID.
	User string `yaml:"user"`
	// Attributes must be among those that the mock SP received, or that the SP under test shows.
	Attributes map[string][]string `yaml:"attributes"`
	LoginShown *bool               `yaml:"loginShown"`

	// HTTPStatus, Text and NoText look at the page where the browser came to rest.
	HTTPStatus int      `yaml:"httpStatus"`
	Text       []string `yaml:"text"`
	NoText     []string `yaml:"noText"`
	// LandedOn and NotLandedOn are patterns for that page's URL.
	LandedOn    string `yaml:"landedOn"`
	NotLandedOn string `yaml:"notLandedOn"`
	// Hop must match one of the browser's requests, and NoHop none.
	Hop   *Hop `yaml:"hop"`
	NoHop *Hop `yaml:"noHop"`

	// Received must match a message that reached the mock, and NotReceived none.
	Received    *Message `yaml:"received"`
	NotReceived *Message `yaml:"notReceived"`
	// Holds names message rules that the target's messages must keep, and Conforms stands for
	// every rule of level must.
	Holds    []string `yaml:"holds"`
	Conforms bool     `yaml:"conforms"`

	// Application and Provisioning describe what the bundled engine last handed to the sample
	// application and to the provisioning application.
	Application  *Handover `yaml:"application"`
	Provisioning *Handover `yaml:"provisioning"`
	// Logged is a selector for text on the page that must also be in the bundled engine's log.
	Logged string `yaml:"logged"`

	Answer `yaml:",inline"`

	// AnyOf needs one of its entries to be true, where the standard allows several answers.
	AnyOf []Expect `yaml:"anyOf"`
}

// Answer describes the newest exchange at the mock SP. All but Answered and Asserted need one.
type Answer struct {
	// Answered is whether any message came, and Asserted whether any assertion did.
	Answered *bool `yaml:"answered"`
	Asserted *bool `yaml:"asserted"`
	// Exchange picks the newest exchange of this kind.
	Exchange mocksp.ResultKind `yaml:"exchange"`
	// Status is success, error, or the last word of a code, such as Responder.
	Status string `yaml:"status"`
	// SubStatus is the last word of the second-level code, or none.
	SubStatus string          `yaml:"subStatus"`
	Binding   mocksp.Binding  `yaml:"binding"`
	Endpoint  mocksp.Endpoint `yaml:"endpoint"`
	Solicited *bool           `yaml:"solicited"`
	// RelayState is the exact value.
	RelayState *string `yaml:"relayState"`
	// NameID is a pattern. NameIDFormat and AuthnContext are URIs, or their last words.
	NameID       string `yaml:"nameID"`
	NameIDFormat string `yaml:"nameIDFormat"`
	AuthnContext string `yaml:"authnContext"`
	// Signed and Encrypted list exactly the parts that are.
	Signed    []mocksp.Part `yaml:"signed"`
	Encrypted []mocksp.Part `yaml:"encrypted"`
	// Algorithms are endings of URIs that must be in use.
	Algorithms []string `yaml:"algorithms"`
	// Validity is the time from NotBefore to NotOnOrAfter.
	Validity mockidp.Duration `yaml:"validity"`
	// These compare with the assertion before, at any mock SP.
	SameNameID       *bool `yaml:"sameNameID"`
	SameAuthnInstant *bool `yaml:"sameAuthnInstant"`
	SameSessionIndex *bool `yaml:"sameSessionIndex"`
}

// Hop matches one of the browser's requests.
type Hop struct {
	// URL is a pattern.
	URL    string `yaml:"url"`
	Method string `yaml:"method"`
	Status int    `yaml:"status"`
	// After is the status of the hop before, such as 302.
	After int `yaml:"after"`
	// Fields are patterns for fields of the form or the query, which must not be empty.
	Fields map[string]string `yaml:"fields"`
}

// Message matches an entry in a mock's journal.
type Message struct {
	// Kind is the message's element name, such as AuthnRequest.
	Kind    string         `yaml:"kind"`
	Binding mocksp.Binding `yaml:"binding"`
	// Status is success, error, or a pattern for the codes, such as Responder/NoPassive.
	Status string `yaml:"status"`
	// RelayState is a pattern.
	RelayState string `yaml:"relayState"`
	// XML lists paths that must find something, and NoXML paths that must not, such as
	// //AuthnRequest[@ForceAuthn='true']. Names have no prefixes.
	XML   []string `yaml:"xml"`
	NoXML []string `yaml:"noXML"`
}

// Handover describes an identity as an application received it.
type Handover struct {
	// By names the delivery as the partnership does.
	By string `yaml:"by"`
	// LoginID, NameID, NameIDFormat and AuthnContext are patterns.
	LoginID      string `yaml:"loginID"`
	NameID       string `yaml:"nameID"`
	NameIDFormat string `yaml:"nameIDFormat"`
	AuthnContext string `yaml:"authnContext"`
	// Attributes have exactly these values, and Counts this many: none for one that is absent.
	Attributes map[string][]string `yaml:"attributes"`
	Counts     map[string]int      `yaml:"counts"`
	// Headers are patterns for the request's headers, and NoHeaders patterns for lines such
	// as "Cookie: *session*" that it must not have.
	Headers   map[string]string `yaml:"headers"`
	NoHeaders []string          `yaml:"noHeaders"`
}
