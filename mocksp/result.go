package mocksp

import "time"

// ResultKind is the kind of exchange that a Result describes.
type ResultKind string

// The kinds of exchange.
const (
	ResultSignOn         ResultKind = "sign-on"         // something arrived at an assertion consumer service
	ResultResolution     ResultKind = "resolution"      // Server.Resolve was called
	ResultLogoutRequest  ResultKind = "logout-request"  // the identity provider asked for logout
	ResultLogoutResponse ResultKind = "logout-response" // it answered the mock's LogoutRequest
)

// Part is a piece of a message that can be signed or encrypted.
type Part string

// The parts of a message.
const (
	PartMessage   Part = "message" // the Response or logout message, by XML or query signature
	PartAssertion Part = "assertion"
	PartNameID    Part = "nameID"
	PartAttribute Part = "attribute"
)

// Result is what the mock received in one exchange, and its verdict. The
// values are what the message says, also where the mock refused it.
type Result struct {
	// Number counts from 1, and starts again only with a new server.
	Number int        `json:"number"`
	Time   time.Time  `json:"time"`
	Kind   ResultKind `json:"kind"`
	// Exchange is that of its hops in the journal.
	Exchange int      `json:"exchange"`
	Protocol Protocol `json:"protocol"`
	Binding  Binding  `json:"binding"`
	Endpoint Endpoint `json:"endpoint,omitempty"`
	// Solicited reports that the exchange answers a request of the mock.
	Solicited  bool   `json:"solicited"`
	RelayState string `json:"relayState,omitempty"`
	Artifact   string `json:"artifact,omitempty"`

	// Failure says why there was no message to read, such as a refusal on the back channel.
	Failure string `json:"failure,omitempty"`
	// Unreachable marks a Failure that is not the partner's answer: the mock could not
	// send its message, or a back channel stayed silent.
	Unreachable bool `json:"unreachable,omitempty"`

	Issuer string `json:"issuer,omitempty"`
	// Status and SubStatus are the last words of the codes, such as Responder and NoPassive.
	Status        string `json:"status,omitempty"`
	SubStatus     string `json:"subStatus,omitempty"`
	StatusMessage string `json:"statusMessage,omitempty"`

	// Assertions counts those that arrived, readable or not.
	Assertions   int                 `json:"assertions"`
	NameID       NameID              `json:"nameID,omitzero"`
	Attributes   map[string][]string `json:"attributes,omitempty"`
	IssueInstant time.Time           `json:"issueInstant,omitzero"`
	NotBefore    time.Time           `json:"notBefore,omitzero"`
	NotOnOrAfter time.Time           `json:"notOnOrAfter,omitzero"`
	AuthnInstant time.Time           `json:"authnInstant,omitzero"`
	AuthnContext string              `json:"authnContext,omitempty"`
	SessionIndex string              `json:"sessionIndex,omitempty"`

	// Signed lists the parts whose own signature verified, and Encrypted those that came encrypted.
	Signed    []Part `json:"signed,omitempty"`
	Encrypted []Part `json:"encrypted,omitempty"`
	// Algorithms are the URIs of the signature, digest, cipher and key transport algorithms in use.
	Algorithms []string `json:"algorithms,omitempty"`

	// Refused reports a broken rule for which the mock did not act on the message.
	// One that only concerns form does not have that effect.
	Refused bool `json:"refused"`
	// SignedIn reports that the exchange opened a session.
	SignedIn bool `json:"signedIn"`
	// SessionsEnded counts the sessions that a LogoutRequest ended.
	SessionsEnded int `json:"sessionsEnded,omitempty"`

	// Held has the ids of the rules that applied and were kept.
	Held   []string  `json:"held,omitempty"`
	Broken []Finding `json:"broken,omitempty"`
}

// NameID identifies a user.
type NameID struct {
	Value           string `json:"value"`
	Format          string `json:"format,omitempty"`
	NameQualifier   string `json:"nameQualifier,omitempty"`
	SPNameQualifier string `json:"spNameQualifier,omitempty"`
	SPProvidedID    string `json:"spProvidedID,omitempty"`
}
