id: sp/context/requested
title: The request names the partnership's classes and comparison
level: vendor
covers: [context.requested]
setup: {partnership: {context: {classes: [Password], comparison: minimum}}}
steps:
  - signOn: {}
  - expect:
      user: alice
      received:
        xml: ["//RequestedAuthnContext[@Comparison='minimum'][AuthnContextClassRef='urn:oasis:names:tc:SAML:2.0:ac:classes:Password']"]
---
id: sp/context/exact
title: With exact, only a class that was asked for is accepted
level: vendor
covers: [context.requested]
setup: {partnership: {context: {classes: [X509], comparison: exact}}}
steps:
  - respond: {authnContext: SmartcardPKI}
  - signOn: {}
  - expect: {signedIn: false, text: [unaccepted-credential]}
  - respond: {authnContext: X509}
  - signOn: {}
  - expect: {user: alice}
---
id: sp/context/minimum
title: With minimum, a weaker class is refused and a stronger one accepted
level: vendor
covers: [context.requested]
each: {binding: [post, artifact]}
setup: {partnership: {context: {classes: [X509], comparison: minimum}}}
steps:
  - respond: {authnContext: Password}
  - signOn: {}
  - expect: {signedIn: false, text: [unaccepted-credential]}
  - respond: {authnContext: SmartcardPKI}
  - signOn: {}
  - expect: {user: alice}
---
id: sp/context/better
title: With better, the class that was named is not enough
level: vendor
covers: [context.requested]
setup: {partnership: {context: {classes: [X509], comparison: better}}}
steps:
  - respond: {authnContext: X509}
  - signOn: {}
  - expect: {signedIn: false, text: [unaccepted-credential]}
  - respond: {authnContext: SmartcardPKI}
  - signOn: {}
  - expect: {user: alice}
---
id: sp/context/maximum
title: With maximum, a stronger class is refused and a weaker one accepted
level: vendor
covers: [context.requested]
setup: {partnership: {context: {classes: [X509], comparison: maximum}}}
steps:
  - respond: {authnContext: SmartcardPKI}
  - signOn: {}
  - expect: {signedIn: false, text: [unaccepted-credential]}
  - respond: {authnContext: Password}
  - signOn: {}
  - expect: {user: alice}
---
id: sp/context/unsolicited
title: An unsolicited response is held to the partnership's classes too
level: vendor
covers: [context.requested]
setup: {partnership: {context: {classes: [X509], comparison: minimum}}}
steps:
  - respond: {authnContext: Password}
  - signOn: {unsolicited: true}
  - expect: {signedIn: false, text: [unaccepted-credential]}
