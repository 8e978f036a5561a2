package form

import (
	"slices"

	"github.com/fedrig/fedrig/engine/internal/partnership"
)

// PartnerPath is the field that holds the partner's metadata.
const PartnerPath = "partner.metadata"

// Steps are the pages of one wizard before Confirm.
type Steps []Step

// Step is one page.
type Step struct {
	ID, Title string
	Groups    []Group
}

// Group is the fields under one heading.
type Group struct {
	Title  string
	Fields []Field
}

// Choices are the names that this engine has for fields to choose from.
type Choices struct{ Entities, Directories, Keys []string }

// Fields returns the step's fields in order.
func (s Step) Fields() (all []Field) {
	for _, group := range s.Groups {
		all = append(all, group.Fields...)
	}
	return all
}

// Fields returns every step's fields in order.
func (s Steps) Fields() (all []Field) {
	for _, step := range s {
		all = append(all, step.Fields()...)
	}
	return all
}

// Field returns the field with that path.
func (s Steps) Field(path string) (Field, bool) {
	for _, field := range s.Fields() {
		if field.Path == path {
			return field, true
		}
	}
	return Field{}, false
}

// For returns the wizard of a side and a protocol.
func For(side partnership.Side, protocol partnership.Protocol, choices Choices) Steps {
	steps := assertingSteps(choices)
	if side == partnership.Relying {
		steps = relyingSteps(choices)
	}
	if protocol != partnership.SAML11 {
		return steps
	}
	for i := range steps {
		groups := steps[i].Groups
		for j := range groups {
			groups[j].Fields = slices.DeleteFunc(groups[j].Fields, func(f Field) bool { return f.saml2Only })
		}
		steps[i].Groups = slices.DeleteFunc(groups, func(g Group) bool { return len(g.Fields) == 0 })
	}
	return steps
}

func group(title string, fields ...Field) Group { return Group{title, fields} }

// saml2 marks fields that SAML 1.1 does not have.
func saml2(g Group) Group {
	for i := range g.Fields {
		g.Fields[i].saml2Only = true
	}
	return g
}

func basics(choices Choices) Step {
	return Step{"basics", "Basics", []Group{
		group("Partnership",
			Field{Path: "name", Label: "Name", Help: "Names the partnership in lists, logs and exported files. It cannot be changed later."},
			Field{Path: "description", Label: "Description", Help: "A note for other administrators."},
			Field{Path: "entity", Label: "Local entity", Kind: Choice, Options: Named(choices.Entities...), Default: firstOf(choices.Entities),
				Help: "The party that the engine plays, with its entity ID, URLs and keys."},
			Field{Path: "directory", Label: "User directory", Kind: Choice, Options: Named(choices.Directories...), Default: "embedded",
				Help: "Where this partnership's users are looked up."}),
		group("Partner",
			Field{Path: PartnerPath, Label: "Remote entity", Kind: Choice,
				Help: "Choose an imported entity, or give the partner's metadata below. Without one, the partnership is saved as INCOMPLETE."}),
	}}
}

func firstOf(names []string) string {
	if len(names) == 0 {
		return ""
	}
	return names[0]
}

// The fields that both sides have.
var (
	bindings = Field{Path: "sso.bindings", Label: "Response bindings", Unset: "All that the partner offers", Kind: Several, Options: Options("post", "POST", "artifact", "Artifact"),
		Help: "How the response may travel. With none ticked, all that the partner's metadata offers."}
	skew = Field{Path: "sso.skew", Label: "Skew time", Default: "30s",
		Help: "How far the two parties' clocks may differ."}
	unsolicited = Field{Path: "sso.refuseUnsolicited", Label: "Refuse sign-on that starts at the IdP", Kind: Flag, saml2Only: true,
		Help: "Every response must then answer an AuthnRequest."}
	levels = Field{Path: "context.levels", Label: "Protection levels", Unset: "The built-in ranking", Kind: Lines, Default: "Password = 10",
		Help: "One class = level on each line; higher is stronger. With none, the built-in ranking applies."}
	hash = Field{Path: "signing.hash", Label: "Hash", Kind: Choice, Default: "sha256",
		Options: Options("sha256", "SHA-256", "sha384", "SHA-384", "sha512", "SHA-512", "sha1", "SHA-1 (weak)"),
		Help:    "The hash in the engine's signatures."}
	partnerCertificates = Field{Path: "partner.certificates", Label: "More partner certificates", Kind: PEM,
		Help: "PEM certificates to trust for signatures beside those in the partner's metadata, as for a rollover."}
	allowWeak = Field{Path: "signing.allowWeak", Label: "Allow weak algorithms", Kind: Flag,
		Help: "Switches on SHA-1, RSA keys under 2048 bits and Triple DES, for a partner that has nothing better."}
)

func keyField(path, label, help string, choices Choices) Field {
	return Field{Path: path, Label: label, Help: help, Kind: Choice, Options: append(Options("", "The local entity's own"), Named(choices.Keys...)...)}
}

func signingKey(choices Choices) Field {
	return keyField("signing.key", "Signing key", "The key that signs the engine's messages. Exported metadata publishes its certificate.", choices)
}

func decryptionKey(choices Choices) Field {
	return keyField("encryption.key", "Decryption key", "An RSA key to decrypt with, beside the local entity's own.", choices)
}

func backChannel() Group {
	return group("Back channel",
		Field{Path: "backChannel.proof", Label: "Authentication", Kind: Choice,
			Options: Options("", "Any that is set up", "signature", "Signature", "basic", "Basic credentials", "certificate", "TLS client certificate"),
			Help:    "How a caller proves itself when an artifact is resolved, or a logout travels by SOAP."},
		Field{Path: "backChannel.username", Label: "User name", Help: "For Basic credentials. Both parties use the same."},
		Field{Path: "backChannel.password", Label: "Password", Kind: Secret, Help: "For Basic credentials. It is never shown again."},
		Field{Path: "backChannel.trust", Label: "Trusted HTTPS certificates", Kind: PEM,
			Help: "PEM certificates that vouch for the partner's HTTPS server, where no public authority does."})
}

func logout() Group {
	return saml2(group("Single logout",
		Field{Path: "logout.binding", Label: "Logout binding", Kind: Choice,
			Options: Options("", "The best that the partner offers", "redirect", "Redirect", "post", "POST", "soap", "SOAP"),
			Help:    "How the engine's LogoutRequests travel."},
		Field{Path: "logout.allowUnsigned", Label: "Accept unsigned logout messages", Kind: Flag,
			Help: "For a partner that cannot sign them. It applies only to messages through the browser."},
		Field{Path: "logout.skipProbe", Label: "Skip the connection check", Kind: Flag,
			Help: "Sends the browser to the partner even where the engine itself cannot connect to it."}))
}

func assertingSteps(choices Choices) Steps {
	return Steps{
		basics(choices),
		{"users", "Federation Users", []Group{group("Federation Users",
			Field{Path: "users.names", Label: "Users", Unset: "Everyone, unless groups are named", Kind: Lines, Help: "One user name on each line. With no users and no groups, everyone in the directory may sign on."},
			Field{Path: "users.groups", Label: "Groups", Kind: Lines, Help: "One group on each line. Its members may sign on too; anyone else gets 403."})}},
		{"assertion", "Assertion Configuration", []Group{
			group("Name ID",
				Field{Path: "sso.nameIDFormat", Label: "Name ID format", Default: "email", Help: "email, persistent, transient, unspecified, or a format's URI."},
				Field{Path: "assertion.nameID", Label: "User attribute", Default: "mail", Help: "The attribute whose value the Name ID holds. uid is the user's name."},
				Field{Path: "sso.allowCreate", Label: "Allow/Create", Kind: Flag, Help: "Makes a persistent identifier for a user who has none for this partner, and keeps it."}),
			group("Assertion",
				Field{Path: "assertion.attributes", Label: "Attributes", Unset: "All of the user's", Kind: Lines, Default: `name = #{attr["givenName"]} #{attr["sn"]}`,
					Help: "One rule on each line: a name alone copies that attribute, and name = text makes one. With none, all of the user's are sent."},
				Field{Path: "assertion.validity", Label: "Validity duration", Default: "60s", Help: "How long an assertion holds, before the skew time is added."}),
		}},
		{"sso", "SSO and SLO", []Group{
			group("Single sign-on", bindings, skew,
				Field{Path: "sso.artifactLifetime", Label: "Artifact lifetime", Default: "60s", Help: "How long the partner has to resolve an artifact."},
				unsolicited),
			saml2(group("Authentication context",
				Field{Path: "context.ignoreRequested", Label: "Ignore the requested context", Kind: Flag, Help: "Answers with the login's own class, whatever the partner asks for."},
				levels)),
			backChannel(), logout(),
		}},
		{"crypto", "Signature and Encryption", []Group{
			group("Signature", signingKey(choices), hash,
				Field{Path: "signing.sign", Label: "What is signed", Kind: Choice,
					Options: Options("", "The usual", "assertion", "The assertion", "response", "The response", "both", "Both"),
					Help:    "The usual is the assertion, and the response too where the profile or a CBC cipher calls for it."},
				Field{Path: "signing.requests", Label: "Require signed AuthnRequests", Kind: Flag, saml2Only: true, Help: "The partner's metadata can switch this on too."},
				partnerCertificates, allowWeak),
			saml2(group("Encryption",
				Field{Path: "encryption.assertion", Label: "Encrypt the assertion", Kind: Flag, Help: "For the RSA certificate in the partner's metadata."},
				Field{Path: "encryption.nameID", Label: "Encrypt the Name ID", Kind: Flag, Help: "Hides who the user is, even where the assertion is readable."},
				Field{Path: "encryption.attributes", Label: "Encrypt the attributes", Kind: Flag, Help: "Each attribute is encrypted by itself."},
				Field{Path: "encryption.cipher", Label: "Cipher", Kind: Choice, Default: "aes256-gcm", Options: Named(partnership.Cipher("").Choices()...),
					Help: "Choose CBC only for a partner that cannot read GCM."},
				decryptionKey(choices))),
		}},
	}
}
