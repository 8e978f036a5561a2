id: idp/passive/no-session
title: A passive request from a user with no session gets an error and no login page
level: must
covers: [saml-core/3.4.1, saml-profiles/4.1.4.1, passive.no-session]
why: SPs send it from public pages, where a login page would trap visitors.
mend: Answer with the status NoPassive.
each: {binding: [post, artifact]}
steps:
  - request: {isPassive: true}
  - expect: {loginShown: false, status: error, asserted: false}
---
id: idp/passive/session
title: A passive request from a user with a session gets an assertion and no page
level: interop
covers: [saml-core/3.4.1, passive.session]
why: It is how an SP signs a user in silently.
mend: Answer from the session.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {isPassive: true}
  - expect: {loginShown: false, asserted: true, status: success}
---
id: idp/passive/numeric
title: IsPassive="1" means true
level: must
covers: [saml-core/3.4.1]
why: Shibboleth writes booleans as digits.
mend: Parse it as an xs:boolean.
steps:
  - request: {isPassive: true, faults: [numericBooleans]}
  - expect: {loginShown: false, asserted: false}
---
id: idp/passive/false
title: IsPassive="false" allows a login
level: interop
covers: [saml-core/3.4.1]
why: Many SPs always write the attribute.
mend: Read its value, not its presence.
steps:
  - request: {faults: [explicitFalse]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/passive/with-force
title: A passive and forced request shows no login page and does not reuse the session
level: must
covers: [saml-core/3.4.1]
why: The IdP can honour both only by refusing.
mend: Answer with the status NoPassive.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {isPassive: true, forceAuthn: true}
  - expect: {loginShown: false, asserted: false}
---
id: idp/passive/then-login
title: An ordinary request after a failed passive one signs the user in
level: interop
covers: [saml-core/3.4.1]
why: That is the usual order on a public site.
mend: Do not keep the passive flag past its request.
steps:
  - request: {isPassive: true}
  - expect: {asserted: false}
  - request: {}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/passive/no-session-codes
title: A passive request with no session gets Responder/NoPassive
level: vendor
covers: [passive.no-session]
why: SPs tell it from a real failure by these codes.
mend: Answer with exactly those.
each: {binding: [post, artifact]}
steps:
  - request: {isPassive: true}
  - expect: {loginShown: false, binding: $binding}
  - expect: {status: Responder, subStatus: NoPassive, asserted: false, conforms: true}
---
id: idp/passive/with-force-codes
title: A passive and forced request gets Requester/NoPassive, session or not
level: vendor
covers: [passive.with-force]
why: The request contradicts itself.
mend: Answer with exactly those codes.
each: {binding: [post, artifact]}
steps:
  - request: {isPassive: true, forceAuthn: true}
  - expect: {loginShown: false}
  - expect: {status: Requester, subStatus: NoPassive, asserted: false, conforms: true}
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {isPassive: true, forceAuthn: true}
  - expect: {loginShown: false}
  - expect: {status: Requester, subStatus: NoPassive, asserted: false, conforms: true}
