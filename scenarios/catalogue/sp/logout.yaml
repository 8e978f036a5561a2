id: sp/logout/ends-session
title: A LogoutRequest from the IdP ends the session
level: must
covers: [saml-core/3.7.3.1]
why: Users who log out at a shared computer expect to be logged out everywhere.
mend: End the sessions that the NameID and SessionIndex name.
each: {via: [redirect, post, soap]}
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - logout: {from: idp, via: $via}
  - expect: {signedIn: false}
---
id: sp/logout/is-answered
title: The SP answers a LogoutRequest with a signed, correct LogoutResponse
level: must
covers: [saml-core/3.7.2, saml-profiles/4.4.4.2]
why: Without it the IdP cannot go on to the next SP.
mend: Send a signed LogoutResponse with InResponseTo, and the RelayState that you got.
each: {via: [redirect, post]}
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - logout: {from: idp, via: $via}
  - expect: {received: {kind: LogoutResponse, status: success}, holds: [message.in-response-to], conforms: true}
---
id: sp/logout/unsigned
title: An unsigned LogoutRequest ends no session
level: must
covers: [saml-core/3.7.3.1, saml-profiles/4.4.4.1]
why: Any web site could otherwise log users out.
mend: Require a valid signature by the IdP on each LogoutRequest.
each: {via: [redirect, post]}
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [unsigned]}
  - logout: {from: idp, via: $via}
  - expect: {signedIn: true}
---
id: sp/logout/wrong-key
title: A LogoutRequest that is signed by an unknown key ends no session
level: must
covers: [saml-core/3.7.3.1, saml-core/3.2.1]
why: Anyone can make a key.
mend: Require a valid signature by the IdP on each LogoutRequest.
each: {via: [redirect, post, soap]}
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [wrongKey]}
  - logout: {from: idp, via: $via}
  - expect: {signedIn: true}
---
id: sp/logout/altered-query
title: A LogoutRequest whose RelayState was changed after signing ends no session
level: must
covers: [saml-bindings/3.4.4.1, saml-core/3.7.3.1]
why: The Redirect binding signs RelayState with the message.
mend: Verify the signature over SAMLRequest, RelayState and SigAlg.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [alteredQuery]}
  - logout: {from: idp, via: redirect}
  - expect: {signedIn: true}
---
id: sp/logout/wrong-destination
title: A LogoutRequest for another destination ends no session
level: must
covers: [saml-core/3.2.1]
why: Another SP could pass its own request on.
mend: Compare Destination, exactly, with the public URL at which the message arrived.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [wrongDestination]}
  - logout: {from: idp}
  - expect: {signedIn: true}
---
id: sp/logout/wrong-issuer
title: A LogoutRequest from another issuer ends no session
level: should
covers: [saml-core/3.7.3.1, saml-profiles/4.4.4.1]
why: Only the IdP that opened a session may end it.
mend: Compare the Issuer, exactly, with the entity ID whose keys verified the signature.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [wrongIssuer]}
  - logout: {from: idp}
  - expect: {signedIn: true}
---
id: sp/logout/wrong-version
title: A LogoutRequest of an unknown major version ends no session
level: must
covers: [saml-core/4.1.3.1]
why: A responder must reject a version that it does not support.
mend: Require Version 2.0.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [wrongVersion]}
  - logout: {from: idp}
  - expect: {signedIn: true}
---
id: sp/logout/other-user
title: A LogoutRequest for another user leaves this user signed in
level: interop
covers: [saml-core/3.7.3.1]
why: Anyone could otherwise get a request for themselves and log others out with it.
mend: Compare the NameID with the session's, not just the cookie.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [otherNameID]}
  - logout: {from: idp}
  - expect: {signedIn: true}
---
id: sp/logout/other-session
title: A LogoutRequest for another session leaves this one open
level: interop
covers: [saml-core/3.7.3.1]
why: Logging out on one device should not end the work on another.
mend: Compare the SessionIndex with the session's.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [otherSessionIndex]}
  - logout: {from: idp}
  - expect: {signedIn: true}
---
# An SP may refuse the user until such a request expires (saml-core/3.7.3.1), so it expires soon.
id: sp/logout/no-session-index
title: A LogoutRequest without a SessionIndex ends the session
level: must
covers: [saml-core/3.7.3.1]
why: It then stands for every session of the user.
mend: Treat SessionIndex as optional.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [noSessionIndex], validFor: 5s}
  - logout: {from: idp}
  - expect: {signedIn: false}
---
id: sp/logout/several-session-indexes
title: A LogoutRequest ends the session that its second SessionIndex names
level: must
covers: [saml-core/3.7.3.1]
why: One request can name many sessions.
mend: Look at every SessionIndex.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [severalSessionIndexes]}
  - logout: {from: idp}
  - expect: {signedIn: false}
---
id: sp/logout/all-sessions
title: A LogoutRequest without a SessionIndex ends the user's session in another browser too
level: must
covers: [saml-core/3.7.3.1]
why: That is how an administrator shuts out a stolen account.
mend: Keep sessions on the server, and find them by NameID.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - browser: other
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [noSessionIndex], validFor: 5s}
  - logout: {from: idp}
  - expect: {signedIn: false}
  - browser: first
  - expect: {signedIn: false}
---
id: sp/logout/spares-other-browser
title: A LogoutRequest with a SessionIndex leaves the user's other session open
level: interop
covers: [saml-core/3.7.3.1]
why: The user logged out of one device only.
mend: End only the sessions whose index is named.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - browser: other
  - signOn: {}
  - expect: {signedIn: true}
  - logout: {from: idp}
  - expect: {signedIn: false}
  - browser: first
  - expect: {signedIn: true}
---
id: sp/logout/admin-reason
title: A LogoutRequest with a Reason ends the session
level: interop
covers: [saml-core/3.7.3]
why: IdPs say why where the user did not ask.
mend: Treat Reason as information only.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [adminReason]}
  - logout: {from: idp}
  - expect: {signedIn: false}
---
id: sp/logout/no-expiry
title: A LogoutRequest without NotOnOrAfter ends the session
level: interop
covers: [saml-core/3.7.1]
why: Many IdPs leave it out.
mend: Check NotOnOrAfter only where it is present.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [noLogoutExpiry]}
  - logout: {from: idp}
  - expect: {signedIn: false}
---
id: sp/logout/encrypted-name-id
title: A LogoutRequest with an encrypted NameID ends the session
level: interop
covers: [saml-core/3.7.1]
why: Shibboleth encrypts it by default.
mend: Decrypt EncryptedID in logout requests too, and let the server take the longer URL.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {encrypt: {parts: [nameID]}}
  - logout: {from: idp}
  - expect: {signedIn: false}
---
id: sp/logout/lower-case-escapes
title: A Redirect signature over lower-case percent escapes is accepted
level: interop
covers: [saml-bindings/3.4.4.1]
why: AD FS writes them so, and encoding the values again gives other bytes.
mend: Verify the signature over the parameters as they were received, in the order that the binding gives.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [lowerCaseEscapes]}
  - logout: {from: idp, via: redirect}
  - expect: {signedIn: false}
---
id: sp/logout/reordered-query
title: A Redirect query is accepted with its parameters in any order
level: interop
covers: [saml-bindings/3.4.4.1]
why: The binding fixes the order of what is signed, not of the URL.
mend: Verify the signature over the parameters as they were received, in the order that the binding gives.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [reorderedQuery]}
  - logout: {from: idp, via: redirect}
  - expect: {signedIn: false}
---
id: sp/logout/extra-query-parameter
title: A Redirect query with one more, unsigned parameter is accepted
level: interop
covers: [saml-bindings/3.4.4.1]
why: An endpoint URL can have a query of its own.
mend: Verify the signature over the parameters as they were received, in the order that the binding gives.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {faults: [extraQueryParameter]}
  - logout: {from: idp, via: redirect}
  - expect: {signedIn: false}
---
id: sp/logout/sign-on-again
title: The user can sign in again after a logout
level: interop
covers: [saml-core/3.7.3.1]
why: A record of the logout must not block the next session.
mend: Apply a logout to the sessions that it names only.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - logout: {from: idp}
  - expect: {signedIn: false}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/logout/started-at-sp
title: Logging out at the SP ends its session and tells the IdP
level: must
covers: [saml-core/3.7, saml-profiles/4.4.3.1]
why: Otherwise the next click signs the user in again with no password.
mend: End the session, and send a LogoutRequest to the IdP.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - logout: {from: sp}
  - expect: {signedIn: false, received: {kind: LogoutRequest}}
---
id: sp/logout/request-signed
title: The SP signs its LogoutRequest
level: must
covers: [saml-profiles/4.4.4.1]
why: An IdP must refuse a request that it cannot authenticate.
mend: Sign logout requests with a key in your metadata.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - logout: {from: sp}
  - expect: {holds: [logout.authenticated, signature.valid]}
---
id: sp/logout/request-names-session
title: The SP's LogoutRequest has the SessionIndex of the assertion
level: must
covers: [saml-profiles/4.4.4.1]
why: Without it the IdP cannot tell which session is meant.
mend: Keep the SessionIndex in the session, and send it back.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - logout: {from: sp}
  - expect: {holds: [logout.session-index, logout.same-session]}
---
id: sp/logout/request-keeps-qualifiers
title: The SP's LogoutRequest has the NameID exactly as it came, with format and qualifiers
level: must
covers: [saml-profiles/4.4.4.1, saml-core/3.3.4]
why: IdPs find the session by all of its parts.
mend: Keep the whole NameID element in the session, and send it back.
steps:
  - respond: {nameID: {nameQualifier: "{mockID}", spNameQualifier: "{targetID}"}}
  - signOn: {}
  - expect: {signedIn: true}
  - logout: {from: sp}
  - expect: {holds: [logout.same-name]}
---
id: sp/logout/request-keeps-odd-entity-id
title: An entity ID with spaces, quotes and a query comes back unchanged as the NameQualifier
level: interop
covers: [saml-profiles/4.4.4.1, saml-core/1.3.1]
why: Real entity IDs have such characters, and they are compared byte for byte.
mend: Escape values for XML, and never trim or encode them otherwise.
steps:
  - respond: {nameID: {nameQualifier: "https://idp.invalid/o/saml2?idpid=C0&name=\"Main IdP\""}}
  - signOn: {}
  - expect: {signedIn: true}
  - logout: {from: sp}
  - expect: {holds: [logout.same-name]}
---
id: sp/logout/request-conforms
title: The SP's LogoutRequest breaks no rule
level: must
covers: [saml-profiles/4.4.4.1, saml-core/3.7.1]
why: A strict IdP refuses a request that does.
mend: Mend the rule that the report names.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - logout: {from: sp}
  - expect: {received: {kind: LogoutRequest}, conforms: true}
---
id: sp/logout/partial
title: The SP's session ends when the IdP reports a partial logout
level: interop
covers: [saml-core/3.7.3.2]
why: It is another SP that failed, and this user asked to leave.
mend: End the local session before you send the request.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {status: Success, subStatus: PartialLogout}
  - logout: {from: sp}
  - expect: {signedIn: false}
---
id: sp/logout/idp-fails
title: The SP's session ends though the IdP answers with an error
level: interop
covers: [saml-profiles/4.4.3.1]
why: A user who clicked Log out walks away.
mend: End the local session before you send the request.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - respond: {status: Responder}
  - logout: {from: sp}
  - expect: {signedIn: false}
