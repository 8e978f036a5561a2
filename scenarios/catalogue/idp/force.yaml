id: idp/force/challenge
title: ForceAuthn asks for credentials despite a live session
level: must
covers: [saml-core/3.4.1, force.challenge]
why: The SP wants proof that the user is present.
mend: Show the login page whenever ForceAuthn is true.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {forceAuthn: true}
  - expect: {loginShown: true, asserted: false}
  - login: alice
  - expect: {asserted: true, holds: [authn.forced]}
---
id: idp/force/numeric
title: ForceAuthn="1" means true
level: must
covers: [saml-core/3.4.1]
why: Shibboleth writes booleans as digits.
mend: Parse it as an xs:boolean.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {forceAuthn: true, faults: [numericBooleans]}
  - expect: {loginShown: true, asserted: false}
---
id: idp/force/false
title: ForceAuthn="false" does not force a login
level: interop
covers: [saml-core/3.4.1]
why: Many SPs always write the attribute.
mend: Read its value, not its presence.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {faults: [explicitFalse]}
  - expect: {loginShown: false, asserted: true}
---
id: idp/force/no-session
title: ForceAuthn with no session needs one login
level: must
covers: [saml-core/3.4.1]
why: An IdP that forces again after the login loops for ever.
mend: Remember that this request's login has happened.
steps:
  - request: {forceAuthn: true}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/force/new-instant
title: A forced login gives the assertion a new AuthnInstant
level: vendor
covers: [force.challenge]
why: The SP checks the login's age by it.
mend: Store the time of the new login.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - advance: 10m
  - request: {forceAuthn: true}
  - login: alice
  - expect: {signedIn: true, loginShown: true, sameAuthnInstant: false, holds: [authn.forced]}
---
id: idp/force/other-user
title: Another user who answers a forced login gets the SP Responder/AuthnFailed
level: vendor
covers: [force.other-user]
why: The SP asked for proof of the same person.
mend: Compare the new login with the session's user.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {forceAuthn: true}
  - login: bob
  - expect: {status: Responder, subStatus: AuthnFailed, asserted: false, conforms: true}
