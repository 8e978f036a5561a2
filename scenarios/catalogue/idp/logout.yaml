id: idp/logout/ends-session
title: A LogoutRequest ends the session at the IdP
level: should
covers: [saml-profiles/4.4.3, saml-core/3.7.3.2, logout.single]
why: Otherwise the next person at that browser is signed in again without a password.
mend: End the session that NameID and SessionIndex name, and answer Success.
each: {via: [redirect, post, soap]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {via: $via}
  - expect: {exchange: logout-response, status: success}
  - request: {}
  - expect: {loginShown: true, asserted: false}
---
id: idp/logout/response-signed
title: A LogoutResponse that the browser carries is signed
level: must
covers: [saml-profiles/4.4.4.2]
why: The SP tells the user on its word that logout worked.
mend: Sign the query or the XML.
each: {via: [redirect, post]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {via: $via}
  - expect: {exchange: logout-response, holds: [logout.authenticated, signature.valid, message.signed-destination]}
---
id: idp/logout/response-form
title: A LogoutResponse names its issuer and the request
level: must
covers: [saml-profiles/4.4.4.2, saml-core/3.2.2]
why: The SP matches it with its request.
mend: Set Issuer and InResponseTo.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {}
  - expect: {exchange: logout-response, holds: [issuer.present, issuer.known, message.in-response-to, message.status, message.structure]}
---
id: idp/logout/relay-state
title: RelayState comes back with a LogoutResponse
level: must
covers: [saml-bindings/3.4.3]
why: The SP finds its farewell page by it.
mend: Keep it across the logout.
each: {via: [redirect, post]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {via: $via, relayState: "/bye?a=b&c"}
  - expect: {exchange: logout-response, relayState: "/bye?a=b&c"}
---
id: idp/logout/unsigned
title: An unsigned LogoutRequest ends no session
level: must
covers: [saml-core/3.7.3.2, saml-profiles/4.4.4.1]
why: Any site could log the user out.
mend: Require a signature on requests that the browser carries.
each: {via: [redirect, post]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {via: $via, faults: [unsigned]}
  - request: {}
  - expect: {loginShown: false, asserted: true}
---
id: idp/logout/wrong-key
title: A LogoutRequest signed with a stranger's key ends no session
level: must
covers: [saml-core/3.7.3.2]
why: Any site could log the user out.
mend: Verify with the keys in the SP's metadata.
each: {via: [redirect, post, soap]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {via: $via, faults: [wrongKey]}
  - request: {}
  - expect: {loginShown: false, asserted: true}
---
id: idp/logout/wrong-destination
title: A LogoutRequest addressed to another site ends no session
level: must
covers: [saml-core/3.2.1]
why: It was meant for another IdP.
mend: Compare Destination with your URL.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {faults: [wrongDestination]}
  - request: {}
  - expect: {loginShown: false, asserted: true}
---
id: idp/logout/other-user
title: A LogoutRequest for another user leaves this user's session
level: interop
covers: [saml-core/3.7.3.2]
why: The request names whose session ends; the cookie does not.
mend: Compare the NameID with the one that you gave that SP.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {faults: [otherNameID]}
  - request: {}
  - expect: {loginShown: false, asserted: true}
---
id: idp/logout/other-session
title: Logging out in one browser leaves the user's session in another
level: interop
covers: [saml-core/3.7.3.2]
why: SessionIndex limits the request to one session.
mend: End only the session with that index.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - browser: second
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {}
  - expect: {exchange: logout-response, status: success}
  - browser: first
  - request: {}
  - expect: {loginShown: false, asserted: true}
---
id: idp/logout/reason
title: A LogoutRequest with Reason and NotOnOrAfter ends the session
level: interop
covers: [saml-core/3.7.1]
why: Both are optional and common.
mend: Accept them.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {faults: [logoutReason]}
  - expect: {exchange: logout-response, status: success}
  - request: {}
  - expect: {loginShown: true, asserted: false}
---
id: idp/logout/propagates
title: Logout at one SP reaches the session's other SP
level: should
covers: [saml-core/3.7.3.2, saml-profiles/4.4.3.3, logout.single]
why: The user believes that they have left every application.
mend: Send a LogoutRequest to each other participant.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {}
    sp: second
  - login: alice
  - expect: {signedIn: true}
    sp: second
  - logout: {}
  - expect: {exchange: logout-response, status: success}
  - expect: {signedIn: false}
    sp: second
---
id: idp/logout/partial
title: A participant's failure is reported as PartialLogout
level: must
covers: [saml-core/3.7.3.2]
why: The user has to learn that one application is still open.
mend: Add the second-level status PartialLogout.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {}
    sp: second
  - login: alice
  - expect: {signedIn: true}
    sp: second
  - answerLogout: error
    sp: second
  - logout: {}
  - expect: {exchange: logout-response, subStatus: PartialLogout}
---
id: idp/logout/goes-on
title: One participant's failure does not stop logout at the next
level: should
covers: [saml-core/3.7.3.2]
why: One broken application would keep all the others open.
mend: Try every participant.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {}
    sp: second
  - login: alice
  - expect: {signedIn: true}
    sp: second
  - request: {}
    sp: third
  - login: alice
  - expect: {signedIn: true}
    sp: third
  - answerLogout: error
    sp: second
  - logout: {}
  - expect: {signedIn: false}
    sp: third
---
id: idp/logout/from-idp
title: Logout that starts at the IdP ends the session at the SP
level: should
covers: [saml-profiles/4.4.3.3, logout.single]
why: The user believes that they have left every application.
mend: Send a signed LogoutRequest to each participant.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {from: idp}
  - expect: {signedIn: false}
  - request: {}
  - expect: {loginShown: true, asserted: false}
---
id: idp/logout/request-names-session
title: The IdP's LogoutRequest names the user and session exactly as the assertion did
level: must
covers: [saml-profiles/4.4.4.1]
why: An SP finds no session for a NameID that lacks its format or qualifiers.
mend: Store the whole NameID with the session.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {from: idp}
  - expect: {exchange: logout-request, holds: [logout.subject, logout.same-name, logout.same-session]}
---
id: idp/logout/request-expiry
title: The IdP's LogoutRequest has an expiry
level: must
covers: [saml-core/3.7.3.2]
why: The SP needs it to refuse an assertion that arrives after the logout.
mend: Set NotOnOrAfter.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {from: idp}
  - expect: {exchange: logout-request, holds: [logout.expiry, logout.valid-now]}
