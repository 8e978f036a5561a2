package engine

import (
	"log/slog"
	"time"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/limits"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Config is the configuration file, and what only Go can give. docs/configuration.md describes every field.
type Config struct {
	// Version is the file's format, which is 1. Go callers may leave it out.
	Version int `json:"version"`
	// Entities default to one asserting entity named idp and one relying entity named sp, on free ports.
	Entities     []Entity      `json:"entities,omitempty"`
	Keys         []Key         `json:"keys,omitempty"`
	Users        []User        `json:"users,omitempty"`
	Partnerships []Partnership `json:"partnerships,omitempty"`
	Limits       Limits        `json:"limits,omitzero"`
	// Store is the URL of a PostgreSQL database that replicas share. The default is SQLite in DataDir.
	Store       string      `json:"store,omitempty"`
	Directories []Directory `json:"directories,omitempty"`
	// Admin turns administration on.
	Admin *Admin `json:"admin,omitempty"`

	// DataDir keeps keys and state. Where it is empty they are in memory, and end with the engine.
	DataDir string `json:"-"`
	// Now defaults to time.Now.
	Now func() time.Time `json:"-"`
	// Logger defaults to none.
	Logger *slog.Logger `json:"-"`

	// source is the file that LoadConfig read, so that Start can name the line of a mistake.
	source yamlfile.Document
}

// Entity is a local entity: one SAML party that the engine plays, on a listener of its own.
type Entity struct {
	Name string `json:"name"`
	Side Side   `json:"side"`
	// EntityID defaults to urn:fedrig:engine-<name>.
	EntityID string `json:"entityID,omitempty"`
	// Listen defaults to a free port on loopback.
	Listen string `json:"listen,omitempty"`
	// BaseURL is how others reach the entity. Port 0 in it stands for the port that was bound.
	BaseURL string `json:"baseURL,omitempty"`
	// Keys are the aliases that the metadata publishes; the first signs. The default is one key named as the entity.
	Keys []string `json:"keys,omitempty"`
	// HTTPS serves TLS with the key whose alias is TLSKey, or with a generated one.
	HTTPS  bool   `json:"https,omitempty"`
	TLSKey string `json:"tlsKey,omitempty"`
	// CookieDomain widens the session cookie, so that applications in that domain can pass it to /whoami.
	CookieDomain string `json:"cookieDomain,omitempty"`
	// SessionLifetime defaults to 8h.
	SessionLifetime Duration `json:"sessionLifetime,omitempty"`
	// LoginContext is the authentication context class of a password login; the default is PasswordProtectedTransport.
	LoginContext string `json:"loginContext,omitempty"`
}

// Key is a private key under an alias. With no Key, it is made on first use and kept.
type Key struct {
	Alias string `json:"alias"`
	// Kind is rsa (the default) or ecdsa, for a key that is made.
	Kind KeyKind `json:"kind,omitempty"`
	// Key and Certificate are files or PEM. Key may hold the certificate too; Password opens a PKCS#12 file.
	Key         string `json:"key,omitempty"`
	Certificate string `json:"certificate,omitempty"`
	Password    string `json:"password,omitempty"`
}

// User is an account in the embedded directory. With no password it can be federated to, but cannot log in.
type User struct {
	Name     string `json:"name"`
	Password string `json:"password,omitempty"`
	// PasswordHash is a bcrypt hash, in place of Password.
	PasswordHash string     `json:"passwordHash,omitempty"`
	Attributes   Attributes `json:"attributes,omitempty"`
	Groups       []string   `json:"groups,omitempty"`
}

type (
	// Attributes are a user's values by attribute name.
	Attributes = directory.Attributes
	// Directory is an LDAP directory, which partnerships choose by its name.
	Directory = directory.LDAPConfig
	// Duration is a time.Duration that files spell as 90s or 15m.
	Duration = yamlfile.Duration
	// Limits bound what the engine reads, keeps and waits for.
	Limits = limits.Limits

	// Partnership is the agreement between one local entity and one partner. The types below are its parts.
	Partnership = partnership.Partnership
	// Partner is the other party.
	Partner = partnership.Partner
	// SSO says how sign-on messages travel.
	SSO = partnership.SSO
	// Context is about authentication context classes.
	Context = partnership.Context
	// Level ranks an authentication context class.
	Level = partnership.Level
	// BackChannel says how SOAP callers prove themselves.
	BackChannel = partnership.BackChannel
	// Logout is about single logout.
	Logout = partnership.Logout
	// Signing says what is signed, and with what.
	Signing = partnership.Signing
	// Encryption says what is encrypted.
	Encryption = partnership.Encryption
	// FederationUsers limits a partnership to some users.
	FederationUsers = partnership.FederationUsers
	// Assertion says what the asserting side asserts.
	Assertion = partnership.Assertion
	// Identification says how the relying side finds the user.
	Identification = partnership.Identification
	// Provisioning says what happens to a user who is not found.
	Provisioning = partnership.Provisioning
	// Application says where a signed-in user goes, and with what.
	Application = partnership.Application
	// Cookie shapes the cookies that carry an identity.
	Cookie = partnership.Cookie
	// Mapping makes one attribute from others.
	Mapping = partnership.Mapping
	// Failures are the redirects on failure.
	Failures = partnership.Failures
	// Redirect is where a failure leads.
	Redirect = partnership.Redirect
)

// Each of these takes the words of the configuration file, such as "relying" or "aes128-gcm".
type (
	// Side is asserting or relying.
	Side = partnership.Side
	// Protocol is saml2 or saml11.
	Protocol = partnership.Protocol
	// State is active, inactive, defined or incomplete.
	State = partnership.State
	// Binding is post, artifact, redirect or soap.
	Binding = partnership.Binding
	// Comparison is exact, minimum, maximum or better.
	Comparison = partnership.Comparison
	// Proof is signature, basic or certificate.
	Proof = partnership.Proof
	// KeyKind is rsa or ecdsa.
	KeyKind = keys.Kind
	// Hash is sha256, sha384, sha512 or sha1.
	Hash = partnership.Hash
	// Signed is assertion, response or both.
	Signed = partnership.Signed
	// Cipher is aes128, aes192 or aes256, with -gcm or -cbc.
	Cipher = partnership.Cipher
	// ProvisioningType is none, remote or local.
	ProvisioningType = partnership.ProvisioningType
	// ProvisioningDelivery is cookie or headers.
	ProvisioningDelivery = partnership.ProvisioningDelivery
	// Delivery is session, cookies, openFormat or headers.
	Delivery = partnership.Delivery
	// RedirectMode is redirect or post.
	RedirectMode = partnership.RedirectMode
)
