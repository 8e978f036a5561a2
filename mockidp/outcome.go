package mockidp

// Outcome scripts one message of the mock: its answer to a sign-on or a logout, or a logout request that it starts.
// The zero value is the correct, successful message. Fields that the message has no place for are ignored.
type Outcome struct {
	// User signs this user in with no login page.
	User string `json:"user,omitempty" yaml:"user,omitempty"`

	// Status is the top-level status code, by its short name (Responder) or as a URI. With any but Success, a Response
	// has no assertion and no login page shows.
	Status string `json:"status,omitempty" yaml:"status,omitempty"`
	// SubStatus is the second-level code, such as AuthnFailed. Without Status, the top-level code is Responder.
	SubStatus     string `json:"subStatus,omitempty" yaml:"subStatus,omitempty"`
	StatusMessage string `json:"statusMessage,omitempty" yaml:"statusMessage,omitempty"`

	// NameID replaces the parts of the subject's identifier that it sets.
	NameID *NameID `json:"nameID,omitempty" yaml:"nameID,omitempty"`
	// Attributes are sent with the user's own, and replace those of the same name.
	Attributes []Attribute `json:"attributes,omitempty" yaml:"attributes,omitempty"`
	// AuthnContext is the class to assert, whatever the request asked for: a short name (Password) or a URI.
	AuthnContext string `json:"authnContext,omitempty" yaml:"authnContext,omitempty"`
	// RelayState replaces the RelayState, or TARGET in SAML 1.1. An empty one is left out.
	RelayState *string `json:"relayState,omitempty" yaml:"relayState,omitempty"`

	// Shift moves every time in the message, like a clock that is wrong by that much.
	Shift Duration `json:"shift,omitempty" yaml:"shift,omitempty"`
	// ValidFor is the time from IssueInstant to NotOnOrAfter. The default is five minutes.
	ValidFor Duration `json:"validFor,omitempty" yaml:"validFor,omitempty"`
	// AuthnAge is the time from AuthnInstant to IssueInstant. The default is the true time since the login.
	AuthnAge Duration `json:"authnAge,omitempty" yaml:"authnAge,omitempty"`
	// SessionFor is the time from IssueInstant to SessionNotOnOrAfter, which by default is left out.
	SessionFor Duration `json:"sessionFor,omitempty" yaml:"sessionFor,omitempty"`

	// Binding sends the message by this binding, whatever the request asked for.
	Binding Binding `json:"binding,omitempty" yaml:"binding,omitempty"`
	// Dialect shapes the message like one vendor's.
	Dialect Dialect `json:"dialect,omitempty" yaml:"dialect,omitempty"`
	// Sign is what to sign: assertion, response or both. The default is both, or what the dialect signs.
	Sign string `json:"sign,omitempty" yaml:"sign,omitempty"`
	// Hash is the signatures' hash: sha1, sha256 (the default), sha384 or sha512.
	Hash string `json:"hash,omitempty" yaml:"hash,omitempty"`
	// Key is the key to sign with: current (the default), next (Config.NextKey) or ecdsa (Config.ECDSAKey).
	Key string `json:"key,omitempty" yaml:"key,omitempty"`
	// Encrypt encrypts parts of the message for the partner's key.
	Encrypt *Encryption `json:"encrypt,omitempty" yaml:"encrypt,omitempty"`

	// Delay holds the answer back for this long.
	Delay Duration `json:"delay,omitempty" yaml:"delay,omitempty"`
	// BackChannel scripts the SOAP answer: the resolution of this message's artifact, or the answer to a SOAP logout.
	BackChannel *BackChannel `json:"backChannel,omitempty" yaml:"backChannel,omitempty"`

	// Faults are named changes to the message, legal or not. See Faults for the list.
	Faults []Fault `json:"faults,omitempty" yaml:"faults,omitempty"`
}

// Rule is a standing outcome for a partner, a user, both, or (with neither set) everyone.
// Matching rules apply in order, and then the next queued outcome: later fields replace earlier ones, while attributes
// and faults add up. Logout messages take only Dialect, Hash, Key and Shift from rules.
type Rule struct {
	// Partner is an entity ID.
	Partner string `json:"partner,omitempty" yaml:"partner,omitempty"`
	// User is a user's name.
	User    string  `json:"user,omitempty" yaml:"user,omitempty"`
	Outcome Outcome `json:"outcome" yaml:"outcome"`
}

// NameID identifies a subject.
type NameID struct {
	Value string `json:"value,omitempty" yaml:"value,omitempty"`
	// Format is a short name (emailAddress, persistent, transient, unspecified) or a URI.
	Format          string `json:"format,omitempty" yaml:"format,omitempty"`
	NameQualifier   string `json:"nameQualifier,omitempty" yaml:"nameQualifier,omitempty"`
	SPNameQualifier string `json:"spNameQualifier,omitempty" yaml:"spNameQualifier,omitempty"`
	SPProvidedID    string `json:"spProvidedID,omitempty" yaml:"spProvidedID,omitempty"`
}

// Attribute is one attribute of a user.
type Attribute struct {
	Name   string   `json:"name" yaml:"name"`
	Values []string `json:"values,omitempty" yaml:"values,omitempty"`
	// Generate adds this many values, made of the name and a number: groups-1, groups-2 and so on.
	Generate int `json:"generate,omitempty" yaml:"generate,omitempty"`
	// NameFormat is basic, uri, unspecified or a URI. The default is uri for a name with a colon, and otherwise basic.
	NameFormat   string `json:"nameFormat,omitempty" yaml:"nameFormat,omitempty"`
	FriendlyName string `json:"friendlyName,omitempty" yaml:"friendlyName,omitempty"`
}

// Encryption says what to encrypt and how. The zero value encrypts the assertion with AES-256-GCM and RSA-OAEP.
type Encryption struct {
	// Parts are any of assertion, nameID and attributes.
	Parts []string `json:"parts,omitempty" yaml:"parts,omitempty"`
	// Cipher is aes128-gcm, aes192-gcm, aes256-gcm, aes128-cbc, aes192-cbc or aes256-cbc.
	Cipher string `json:"cipher,omitempty" yaml:"cipher,omitempty"`
	// KeyTransport is oaep-sha1 (the default) or oaep-sha256.
	KeyTransport string `json:"keyTransport,omitempty" yaml:"keyTransport,omitempty"`
	// KeyBeside puts EncryptedKey next to EncryptedData instead of inside it.
	KeyBeside bool `json:"keyBeside,omitempty" yaml:"keyBeside,omitempty"`
}

// BackChannel makes a SOAP answer slow or broken.
type BackChannel struct {
	Delay Duration `json:"delay,omitempty" yaml:"delay,omitempty"`
	// Hang never answers: the request stays open until the partner gives up, or the mock is reset or closed.
	Hang bool `json:"hang,omitempty" yaml:"hang,omitempty"`
	// HTTPStatus answers with this status, from 400 to 599, and no SAML message.
	HTTPStatus int `json:"httpStatus,omitempty" yaml:"httpStatus,omitempty"`
}
