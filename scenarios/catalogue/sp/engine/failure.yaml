id: sp/failure/user-not-found/redirect
title: An unknown user gets a 302 to exactly the URL for user-not-found, with no data
level: vendor
covers: [failure.user-not-found, failure.mode-302, saml11.integration]
each: {protocol: [saml2, saml11], binding: [post, artifact]}
setup: {partnership: {failures: {userNotFound: {url: "{app}/failure?from=engine"}}}}
steps:
  - signOn: {user: carol}
  - expect: {signedIn: false, hop: {url: "{app}/failure?from=engine", method: GET, after: 302}}
---
id: sp/failure/user-not-found/post
title: An unknown user is posted to the URL for user-not-found, with the reason
level: vendor
covers: [failure.user-not-found, failure.mode-post, saml11.integration]
each: {protocol: [saml2, saml11]}
setup: {partnership: {failures: {userNotFound: {url: "{app}/failure", mode: post}}}}
steps:
  - signOn: {user: carol}
  - expect: {signedIn: false, hop: {url: "{app}/failure", method: POST, fields: {reason: user-not-found, SAMLResponse: "*"}}}
---
id: sp/failure/user-not-found/unconfigured
title: An unknown user gets an error page where only another redirect is set
level: vendor
covers: [failure.user-not-found, failure.unconfigured, saml11.integration]
each: {protocol: [saml2, saml11]}
setup: {partnership: {failures: {invalidMessage: {url: "{app}/failure"}}}}
steps:
  - signOn: {user: carol}
  - expect: {signedIn: false, httpStatus: 403, text: [user-not-found], logged: "#transaction"}
---
id: sp/failure/invalid-message/redirect
title: A message that lacks a required part gets a 302 to exactly the URL for invalid-message, with no data
level: vendor
covers: [failure.invalid-message, failure.mode-302, saml11.integration]
each: {protocol: [saml2, saml11], binding: [post, artifact]}
setup: {partnership: {failures: {invalidMessage: {url: "{app}/failure?from=engine"}}}}
steps:
  - respond: {faults: [noStatus]}
  - signOn: {}
  - expect: {signedIn: false, hop: {url: "{app}/failure?from=engine", method: GET, after: 302}}
---
id: sp/failure/invalid-message/post
title: A message that lacks a required part is posted to the URL for invalid-message, with the reason
level: vendor
covers: [failure.invalid-message, failure.mode-post, saml11.integration]
each: {protocol: [saml2, saml11]}
setup: {partnership: {failures: {invalidMessage: {url: "{app}/failure", mode: post}}}}
steps:
  - respond: {faults: [noStatus]}
  - signOn: {}
  - expect: {signedIn: false, hop: {url: "{app}/failure", method: POST, fields: {reason: invalid-message, SAMLResponse: "*"}}}
---
id: sp/failure/invalid-message/unconfigured
title: A message that lacks a required part gets an error page where only another redirect is set
level: vendor
covers: [failure.invalid-message, failure.unconfigured, saml11.integration]
each: {protocol: [saml2, saml11]}
setup: {partnership: {failures: {userNotFound: {url: "{app}/failure"}}}}
steps:
  - respond: {faults: [noStatus]}
  - signOn: {}
  - expect: {signedIn: false, httpStatus: 400, text: [invalid-message], logged: "#transaction"}
---
id: sp/failure/unaccepted-credential/redirect
title: A refused message gets a 302 to exactly the URL for unaccepted-credential, with no data
level: vendor
covers: [failure.unaccepted-credential, failure.mode-302, saml11.integration]
each: {protocol: [saml2, saml11], binding: [post, artifact]}
setup: {partnership: {failures: {unacceptedCredential: {url: "{app}/failure?from=engine"}}}}
steps:
  - respond: {faults: [wrongKey]}
  - signOn: {}
  - expect: {signedIn: false, hop: {url: "{app}/failure?from=engine", method: GET, after: 302}}
---
id: sp/failure/unaccepted-credential/post
title: A refused message is posted to the URL for unaccepted-credential, with the reason
level: vendor
covers: [failure.unaccepted-credential, failure.mode-post, saml11.integration]
each: {protocol: [saml2, saml11]}
setup: {partnership: {failures: {unacceptedCredential: {url: "{app}/failure", mode: post}}}}
steps:
  - respond: {faults: [wrongKey]}
  - signOn: {}
  - expect: {signedIn: false, hop: {url: "{app}/failure", method: POST, fields: {reason: unaccepted-credential, SAMLResponse: "*"}}}
---
id: sp/failure/unaccepted-credential/unconfigured
title: A refused message gets an error page where only another redirect is set
level: vendor
covers: [failure.unaccepted-credential, failure.unconfigured, saml11.integration]
each: {protocol: [saml2, saml11]}
setup: {partnership: {failures: {userNotFound: {url: "{app}/failure"}}}}
steps:
  - respond: {faults: [wrongKey]}
  - signOn: {}
  - expect: {signedIn: false, httpStatus: 403, text: [unaccepted-credential], logged: "#transaction"}
---
id: sp/failure/invalid-request/redirect
title: A wrong link gets a 302 to exactly the URL for invalid-request, with no data
level: vendor
covers: [failure.http-errors, failure.mode-302]
setup: {partnership: {failures: {invalidRequest: {url: "{app}/failure?from=engine"}}}}
steps:
  - signOn: {query: ProtocolBinding=carrier-pigeon}
  - expect: {signedIn: false, hop: {url: "{app}/failure?from=engine", method: GET, after: 302}}
---
id: sp/failure/invalid-request/post
title: A wrong link is posted to the URL for invalid-request, with the reason
level: vendor
covers: [failure.http-errors, failure.mode-post]
setup: {partnership: {failures: {invalidRequest: {url: "{app}/failure", mode: post}}}}
steps:
  - signOn: {query: ProtocolBinding=carrier-pigeon}
  - expect: {signedIn: false, hop: {url: "{app}/failure", method: POST, fields: {reason: invalid-request}}}
---
id: sp/failure/invalid-request/unconfigured
title: A wrong link gets an error page where only another redirect is set
level: vendor
covers: [failure.http-errors, failure.unconfigured]
setup: {partnership: {failures: {userNotFound: {url: "{app}/failure"}}}}
steps:
  - signOn: {query: ProtocolBinding=carrier-pigeon}
  - expect: {signedIn: false, httpStatus: 400, text: [invalid-request], logged: "#transaction"}
---
id: sp/failure/unauthorized-access/redirect
title: A forbidden target gets a 302 to exactly the URL for unauthorized-access, with no data
level: vendor
covers: [failure.http-errors, failure.mode-302]
setup: {partnership: {failures: {unauthorizedAccess: {url: "{app}/failure?from=engine"}}}}
steps:
  - signOn: {unsolicited: true, relayState: "{elsewhere}/"}
  - expect: {signedIn: false, hop: {url: "{app}/failure?from=engine", method: GET, after: 302}}
---
id: sp/failure/unauthorized-access/post
title: A forbidden target is posted to the URL for unauthorized-access, with the reason
level: vendor
covers: [failure.http-errors, failure.mode-post]
setup: {partnership: {failures: {unauthorizedAccess: {url: "{app}/failure", mode: post}}}}
steps:
  - signOn: {unsolicited: true, relayState: "{elsewhere}/"}
  - expect: {signedIn: false, hop: {url: "{app}/failure", method: POST, fields: {reason: unauthorized-access, SAMLResponse: "*"}}}
---
id: sp/failure/unauthorized-access/unconfigured
title: A forbidden target gets an error page where only another redirect is set
level: vendor
covers: [failure.http-errors, failure.unconfigured]
setup: {partnership: {failures: {userNotFound: {url: "{app}/failure"}}}}
steps:
  - signOn: {unsolicited: true, relayState: "{elsewhere}/"}
  - expect: {signedIn: false, httpStatus: 403, text: [unauthorized-access], logged: "#transaction"}
---
id: sp/failure/server-error/redirect
title: A back channel that fails gets a 302 to exactly the URL for server-error, with no data
level: vendor
covers: [failure.http-errors, failure.mode-302]
setup: {partnership: {failures: {serverError: {url: "{app}/failure?from=engine"}}}}
steps:
  - respond: {binding: artifact, backChannel: {httpStatus: 503}}
  - signOn: {unsolicited: true}
  - expect: {signedIn: false, hop: {url: "{app}/failure?from=engine", method: GET, after: 302}}
---
id: sp/failure/server-error/post
title: A back channel that fails is posted to the URL for server-error, with the reason
level: vendor
covers: [failure.http-errors, failure.mode-post]
setup: {partnership: {failures: {serverError: {url: "{app}/failure", mode: post}}}}
steps:
  - respond: {binding: artifact, backChannel: {httpStatus: 503}}
  - signOn: {unsolicited: true}
  - expect: {signedIn: false, hop: {url: "{app}/failure", method: POST, fields: {reason: server-error, SAMLart: "*"}}}
---
id: sp/failure/server-error/unconfigured
title: A back channel that fails gets an error page where only another redirect is set
level: vendor
covers: [failure.http-errors, failure.unconfigured]
setup: {partnership: {failures: {userNotFound: {url: "{app}/failure"}}}}
steps:
  - respond: {binding: artifact, backChannel: {httpStatus: 503}}
  - signOn: {unsolicited: true}
  - expect: {signedIn: false, httpStatus: 500, text: [server-error], logged: "#transaction"}
---
id: sp/failure/post-carries-artifact
title: The POST mode passes on an artifact and its RelayState
level: vendor
covers: [failure.mode-post]
binding: artifact
setup: {partnership: {failures: {userNotFound: {url: "{app}/failure", mode: post}}}}
steps:
  - signOn: {user: carol, unsolicited: true, relayState: "{app}/reports"}
  - expect: {hop: {url: "{app}/failure", method: POST, fields: {SAMLart: "*", RelayState: "{app}/reports"}}}
---
id: sp/failure/refusals
title: A bad signature, time or audience is an unaccepted credential
level: vendor
covers: [failure.unaccepted-credential]
each: {fault: [unsigned, expired, wrongAudience]}
setup: {partnership: {failures: {unacceptedCredential: {url: "{app}/failure/refused"}, invalidMessage: {url: "{app}/failure/invalid"}}}}
steps:
  - respond: {faults: [$fault]}
  - signOn: {}
  - expect: {signedIn: false, landedOn: "{app}/failure/refused"}
---
id: sp/failure/error-status
title: An error status such as NoPassive is an unaccepted credential
level: vendor
covers: [failure.unaccepted-credential]
setup: {partnership: {failures: {unacceptedCredential: {url: "{app}/failure"}}}}
steps:
  - signOn: {query: IsPassive=yes}
  - expect: {signedIn: false, landedOn: "{app}/failure"}
---
id: sp/failure/replay
title: A replay is an unaccepted credential
level: vendor
covers: [failure.unaccepted-credential]
setup: {partnership: {failures: {unacceptedCredential: {url: "{app}/failure"}}}}
steps:
  - signOn: {unsolicited: true}
  - browser: other
  - deliver: last
  - expect: {signedIn: false, landedOn: "{app}/failure"}
---
id: sp/failure/unreadable
title: A message that is not XML is an invalid message
level: vendor
covers: [failure.invalid-message]
steps:
  - respond: {faults: [notXML]}
  - signOn: {}
  - expect: {signedIn: false, httpStatus: 400, text: [invalid-message]}
---
id: sp/failure/falls-back-to-http-errors
title: In SAML 2.0, a condition with no redirect of its own takes the one for its HTTP status
level: vendor
covers: [failure.http-errors]
setup: {partnership: {failures: {unauthorizedAccess: {url: "{app}/failure/403"}, invalidRequest: {url: "{app}/failure/400"}}}}
steps:
  - signOn: {user: carol}
  - expect: {landedOn: "{app}/failure/403"}
  - respond: {faults: [noStatus]}
  - signOn: {}
  - expect: {landedOn: "{app}/failure/400", signedIn: false}
---
id: sp/failure/own-redirect-wins
title: A condition's own redirect wins over the one for its HTTP status
level: vendor
covers: [failure.http-errors]
setup: {partnership: {failures: {unauthorizedAccess: {url: "{app}/failure/403"}, userNotFound: {url: "{app}/failure/who"}}}}
steps:
  - signOn: {user: carol}
  - expect: {landedOn: "{app}/failure/who"}
---
id: sp/failure/unknown-partner
title: A message from an unknown partner gets the error page, whatever redirects are set
level: vendor
covers: [failure.unconfigured]
setup: {partnership: {failures: {unacceptedCredential: {url: "{app}/failure"}, invalidMessage: {url: "{app}/failure"}}}}
steps:
  - respond: {faults: [wrongIssuer]}
  - signOn: {unsolicited: true}
  - expect: {signedIn: false, landedOn: "{target}/*", logged: "#transaction"}
---
id: sp/failure/decryption-says-nothing
title: Every failure of encrypted content before a signature has verified gets one text
level: vendor
covers: [failure.unaccepted-credential, crypto.encryption]
each: {fault: [brokenCiphertext, encryptedForStranger, unsigned, wrongKey]}
steps:
  - respond: {sign: assertion, encrypt: {cipher: aes128-cbc}, faults: [$fault]}
  - signOn: {}
  - expect: {signedIn: false, httpStatus: 403, text: [unaccepted-credential], noText: [padding, signature, XML]}
---
id: sp/failure/wrong-method
title: A link that is posted gets 405, or the redirect for invalid-request once the partner is known
level: vendor
covers: [failure.http-errors]
setup: {partnership: {failures: {invalidRequest: {url: "{app}/failure"}}}}
steps:
  - post: {url: "{public}/saml2authnrequest"}
  - expect: {httpStatus: 405, text: [invalid-request]}
  - post: {url: "{public}/saml2authnrequest?ProviderID={mockID}"}
  - expect: {landedOn: "{app}/failure", notReceived: {kind: AuthnRequest}}
