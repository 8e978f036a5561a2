id: idp/context/exact
title: An exact request for a password class gets one of those classes or an error
level: must
covers: [saml-core/3.3.2.2.1]
why: The SP takes the class as the answer to its demand.
mend: Assert a requested class, or answer NoAuthnContext.
steps:
  - request: {authnContext: {classes: [Password, PasswordProtectedTransport], comparison: exact}}
  - login: alice
  - expect:
      anyOf:
        - {asserted: false}
        - {holds: [authn.context-requested]}
---
id: idp/context/unknown-class
title: A request for a class that the IdP cannot meet gets no assertion
level: must
covers: [saml-core/3.3.2.2.1]
why: An SP that asks for more than a password would be let down without a word.
mend: Answer NoAuthnContext.
steps:
  - request: {authnContext: {classes: ["urn:example:no-such-class"], comparison: exact}}
  - login: alice
  - expect: {asserted: false}
---
id: idp/context/default-comparison
title: With no comparison, a request for a smart card is not met by a password
level: must
covers: [saml-core/3.3.2.2.1]
why: An absent comparison means exact, and the class has to be true.
mend: Answer NoAuthnContext.
steps:
  - request: {authnContext: {classes: [SmartcardPKI]}}
  - login: alice
  - expect: {asserted: false}
---
id: idp/context/better
title: A request for better than a class is not answered with that class
level: must
covers: [saml-core/3.3.2.2.1]
why: The SP asked for a step up.
mend: Assert a stronger class, or answer NoAuthnContext.
steps:
  - request: {authnContext: {classes: [PasswordProtectedTransport], comparison: better}}
  - login: alice
  - expect:
      anyOf:
        - {asserted: false}
        - {holds: [authn.context-requested]}
---
id: idp/context/session-too-weak
title: A password session does not answer a later request for a smart card
level: must
covers: [saml-core/3.3.2.2.1]
why: A step-up is asked for when a session already exists.
mend: Compare the session's class with each new request.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {authnContext: {classes: [SmartcardPKI], comparison: exact}}
  - login: alice
  - expect: {asserted: false}
---
id: idp/context/exact-met
title: A password login answers a request for one of the requested classes
level: vendor
covers: [context.requested]
why: The IdP ranks classes by protection level.
mend: Compare the levels of the classes.
each: {binding: [post, artifact]}
steps:
  - request: {authnContext: {classes: [Kerberos, PasswordProtectedTransport], comparison: exact}}
  - login: alice
  - expect: {signedIn: true, authnContext: PasswordProtectedTransport}
---
id: idp/context/minimum-met
title: A password login answers a request for at least a weaker class
level: vendor
covers: [context.requested]
why: The IdP ranks classes by protection level.
mend: Compare the levels of the classes.
steps:
  - request: {authnContext: {classes: [Password], comparison: minimum}}
  - login: alice
  - expect: {signedIn: true, authnContext: PasswordProtectedTransport}
---
id: idp/context/minimum-equal
title: A password login answers a request for at least its own class
level: vendor
covers: [context.requested]
why: The IdP ranks classes by protection level.
mend: Compare the levels of the classes.
steps:
  - request: {authnContext: {classes: [PasswordProtectedTransport], comparison: minimum}}
  - login: alice
  - expect: {signedIn: true, authnContext: PasswordProtectedTransport}
---
id: idp/context/better-met
title: A password login answers a request for better than a weaker class
level: vendor
covers: [context.requested]
why: The IdP ranks classes by protection level.
mend: Compare the levels of the classes.
steps:
  - request: {authnContext: {classes: [Password], comparison: better}}
  - login: alice
  - expect: {signedIn: true, authnContext: PasswordProtectedTransport}
---
id: idp/context/maximum-met
title: A password login answers a request for at most a stronger class
level: vendor
covers: [context.requested]
why: The IdP ranks classes by protection level.
mend: Compare the levels of the classes.
steps:
  - request: {authnContext: {classes: [SmartcardPKI], comparison: maximum}}
  - login: alice
  - expect: {signedIn: true, authnContext: PasswordProtectedTransport}
---
id: idp/context/exact-unmet
title: With only a password login, a request for another class gets NoAuthnContext
level: vendor
covers: [context.requested]
why: The SP has to learn that its demand cannot be met.
mend: Answer with that status and no assertion.
each: {binding: [post, artifact]}
steps:
  - request: {authnContext: {classes: [Kerberos], comparison: exact}}
  - login: alice
  - expect: {status: error, subStatus: NoAuthnContext, asserted: false}
---
id: idp/context/minimum-unmet
title: With only a password login, a request for at least a stronger class gets NoAuthnContext
level: vendor
covers: [context.requested]
why: The SP has to learn that its demand cannot be met.
mend: Answer with that status and no assertion.
steps:
  - request: {authnContext: {classes: [SmartcardPKI], comparison: minimum}}
  - login: alice
  - expect: {status: error, subStatus: NoAuthnContext, asserted: false}
---
id: idp/context/better-unmet
title: With only a password login, a request for better than its own class gets NoAuthnContext
level: vendor
covers: [context.requested]
why: The SP has to learn that its demand cannot be met.
mend: Answer with that status and no assertion.
steps:
  - request: {authnContext: {classes: [PasswordProtectedTransport], comparison: better}}
  - login: alice
  - expect: {status: error, subStatus: NoAuthnContext, asserted: false}
---
id: idp/context/maximum-unmet
title: With only a password login, a request for at most a class that has no rank gets NoAuthnContext
level: vendor
covers: [context.requested]
why: The SP has to learn that its demand cannot be met.
mend: Answer with that status and no assertion.
steps:
  - request: {authnContext: {classes: ["urn:example:no-such-class"], comparison: maximum}}
  - login: alice
  - expect: {status: error, subStatus: NoAuthnContext, asserted: false}
---
id: idp/context/maximum-weaker
title: A request for at most a weaker class gets that class
level: vendor
covers: [context.requested]
why: The answer may not exceed what was asked.
mend: Assert the strongest class that the login reaches and the request allows.
steps:
  - request: {authnContext: {classes: [Password], comparison: maximum}}
  - login: alice
  - expect: {signedIn: true, authnContext: Password}
---
id: idp/context/levels
title: A partnership's own ranking decides a comparison
level: vendor
covers: [context.requested]
why: Organisations rank methods differently.
mend: Use the partnership's levels in place of the default ones.
setup:
  partnership: {context: {levels: [{class: Kerberos, level: 1}, {class: PasswordProtectedTransport, level: 2}]}}
steps:
  - request: {authnContext: {classes: [Kerberos], comparison: minimum}}
  - login: alice
  - expect: {signedIn: true, authnContext: PasswordProtectedTransport}
---
id: idp/context/ignored
title: A partnership that ignores requested contexts asserts the true class
level: vendor
covers: [context.requested]
why: Some SPs ask for a class that they do not need.
mend: Answer with the class of the login.
setup:
  partnership: {context: {ignoreRequested: true}}
steps:
  - request: {authnContext: {classes: [SmartcardPKI], comparison: exact}}
  - login: alice
  - expect: {asserted: true, authnContext: PasswordProtectedTransport}
