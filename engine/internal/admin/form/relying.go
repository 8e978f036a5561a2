package form

import "slices"

func relyingSteps(choices Choices) Steps {
	return Steps{
		basics(choices),
		{"identification", "User Identification", []Group{group("User Identification",
			Field{Path: "identification.attribute", Label: "Login ID attribute", Unset: "The Name ID", Help: "The assertion's attribute that holds the login ID. Leave it empty to use the Name ID."},
			Field{Path: "identification.search", Label: "Directory search", Default: "mail=%s", Help: "%s stands for the login ID. Exactly one user must match."},
			Field{Path: "sso.allowCreate", Label: "Allow/Create", Kind: Flag, Help: "Lets the partner make a persistent identifier for the user. Local account linking requires it."})}},
		{"sso", "SSO and SLO", []Group{
			group("Single sign-on", bindings,
				Field{Path: "sso.requestBinding", Label: "AuthnRequest binding", Kind: Choice, saml2Only: true,
					Options: Options("", "Redirect where offered, else POST", "redirect", "Redirect", "post", "POST"), Help: "How the engine's request reaches the partner."},
				Field{Path: "sso.nameIDFormat", Label: "Name ID format", saml2Only: true,
					Help: "The format to ask for: email, persistent, transient, unspecified, or a URI. Leave it empty to let the partner choose."},
				skew, unsolicited),
			saml2(group("Authentication context",
				Field{Path: "context.classes", Label: "Requested classes", Kind: Lines,
					Help: "One on each line, as a URI or as the last part of a standard one, such as X509. The answer is checked against them."},
				Field{Path: "context.comparison", Label: "Comparison", Kind: Choice, Default: "exact", Options: Named("exact", "minimum", "maximum", "better"),
					Help: "How the partner's class must relate to those requested."},
				levels)),
			backChannel(), logout(),
		}},
		{"crypto", "Signature and Encryption", []Group{
			group("Signature",
				Field{Path: "signing.sign", Label: "What must be signed", Kind: Choice,
					Options: Options("", "The assertion or the response", "assertion", "The assertion", "response", "The response", "both", "Both"),
					Help:    "Only signed content is ever used."},
				partnerCertificates, signingKey(choices), hash,
				Field{Path: "signing.requests", Label: "Sign AuthnRequests", Kind: Flag, saml2Only: true, Help: "The partner's metadata can switch this on too."},
				allowWeak),
			saml2(group("Encryption",
				Field{Path: "encryption.assertion", Label: "Require an encrypted assertion", Kind: Flag, Help: "Encrypted content is always read; this refuses an assertion in the clear."},
				Field{Path: "encryption.nameID", Label: "Require an encrypted Name ID", Kind: Flag, Help: "Refuses a Name ID in the clear."},
				Field{Path: "encryption.attributes", Label: "Require encrypted attributes", Kind: Flag, Help: "Refuses attributes in the clear."},
				decryptionKey(choices))),
		}},
		{"application", "Application Integration", []Group{
			target(),
			group("Attribute Mapping",
				Field{Path: "application.mapping", Label: "Mapping rules", Unset: "All attributes pass unchanged", Kind: Lines, Default: `name = #{attr["first"]} #{attr["last"]}`,
					Help: "One rule on each line: a name alone keeps that attribute, and name = text makes one. Attributes without a rule are dropped. With no rules, all pass unchanged."}),
			provisioning(), statusRedirects(),
		}},
	}
}

func when(path string, values ...string) []Condition { return []Condition{{path, values}} }

func target() Group {
	mode := func(values ...string) []Condition { return when("application.delivery", values...) }
	fields := []Field{
		{Path: "application.target", Label: "Target", Help: "The URL where a signed-in user lands, unless RelayState or TARGET names another."},
		{Path: "application.delivery", Label: "Redirect mode", Kind: Choice, Default: "session",
			Options: Options("session", "No data", "cookies", "One cookie for each attribute", "openFormat", "Open-format cookie", "headers", "HTTP headers"),
			Help:    "What the target gets beside the session. Cookies need the engine and the target in one cookie domain; headers go through the engine's proxy."},
		{Path: "application.secret", Label: "Application secret", Kind: Secret, When: mode("openFormat", "headers"),
			Help: "Shared with the application. It encrypts the cookie, or proves that the headers come from the engine."},
	}
	return Group{"Target Application", slices.Concat(fields, carriers("application", mode("cookies", "openFormat"), mode("openFormat"), mode("headers")), []Field{
		{Path: "application.allowedOrigins", Label: "Other allowed origins", Kind: Lines,
			Help: "One on each line, such as https://shop.example.com. A target outside these, the target's own and the engine's gets 403."},
		{Path: "application.ignoreRelayState", Label: "Ignore RelayState", Kind: Flag, Help: "Sends every user to the target, whatever the link names."},
	})}
}

// carriers are the settings of the cookies and headers that carry an identity.
func carriers(prefix string, anyCookie, openFormat, headers []Condition) []Field {
	return []Field{
		{Path: prefix + ".cookie.name", Label: "Cookie name", Default: "SMDEFAULT", When: openFormat, Help: "The name under which the application reads the open-format cookie."},
		{Path: prefix + ".cookie.domain", Label: "Cookie domain", Unset: "The narrowest shared one", When: anyCookie, Help: "Leave it empty for the narrowest domain that the engine and the application share."},
		{Path: prefix + ".cookie.keyBits", Label: "Cookie encryption", Kind: Choice, Default: "256", When: openFormat,
			Options: Options("256", "AES-256", "192", "AES-192", "128", "AES-128"), Help: "The size of the key, which is derived from the secret."},
		{Path: prefix + ".headerPrefix", Label: "Header prefix", Default: "X-Fed-", When: headers, Help: "Starts each delivered header. Whatever a browser sends under it is dropped."},
	}
}

func provisioning() Group {
	remote := when("provisioning.type", "remote")
	by := func(delivery string) []Condition {
		return slices.Concat(remote, when("provisioning.delivery", delivery))
	}
	fields := []Field{
		{Path: "provisioning.type", Label: "Provisioning type", Kind: Choice, Default: "none",
			Options: Options("none", "None", "remote", "Remote", "local", "Local account linking"),
			Help:    "What happens to a user who is not found. Remote sends them to an application that creates the account; linking has them log in to a local account once."},
		{Path: "provisioning.url", Label: "Provisioning server URL", When: remote, Help: "The application that creates the account, and then sends the browser back to the assertion consumer URL."},
		{Path: "provisioning.delivery", Label: "Delivery option", Kind: Choice, Default: "cookie", When: remote,
			Options: Options("cookie", "Open-format cookie", "headers", "HTTP headers"),
			Help:    "How it gets the assertion's data. The cookie needs it in the engine's cookie domain; headers work across domains."},
		{Path: "provisioning.secret", Label: "Provisioning secret", Kind: Secret, When: remote,
			Help: "Shared with that application. It encrypts the cookie, or proves that the headers come from the engine."},
	}
	return Group{"User Provisioning", slices.Concat(fields, carriers("provisioning", by("cookie"), by("cookie"), by("headers")), []Field{
		{Path: "provisioning.token", Label: "Users API token", Kind: Secret, When: remote,
			Help: "Lets that application create accounts through the engine, and do nothing else. Leave it empty where it writes to the directory itself."},
		{Path: "provisioning.lifetime", Label: "Time allowed", Default: "15m", When: remote, Help: "How long provisioning may take before the user must start again."},
	})}
}

func statusRedirects() Group {
	redirects := Group{Title: "Status Redirect URLs"}
	for _, r := range []struct {
		key, label, help string
		saml2Only        bool
	}{
		{"userNotFound", "User not found", "No login ID, or no such user. Without a URL, each failure shows the engine's error page.", false},
		{"invalidMessage", "Invalid SSO message", "The message cannot be read, or lacks a required part.", false},
		{"unacceptedCredential", "Unaccepted user credential", "Any other refusal: signature, time, audience, replay or an error status.", false},
		{"invalidRequest", "Invalid request", "HTTP 400 or 405, where none of the first three applies.", true},
		{"unauthorizedAccess", "Unauthorized access", "HTTP 403, where none of the first three applies.", true},
		{"serverError", "Server error", "HTTP 500, where none of the first three applies.", true},
	} {
		redirects.Fields = append(redirects.Fields,
			Field{Path: "failures." + r.key + ".url", Label: r.label, Help: r.help, saml2Only: r.saml2Only},
			Field{Path: "failures." + r.key + ".mode", Label: r.label + ": mode", Kind: Choice, Default: "redirect", saml2Only: r.saml2Only,
				Options: Options("redirect", "302, no data", "post", "HTTP POST"), Help: "POST carries the SAML fields and the reason."})
	}
	return redirects
}
