id: sp/consumer/post
title: The SAML 1.1 consumer signs the user in by Browser/POST, and goes to TARGET
level: vendor
covers: [saml11.post, saml11.target]
protocol: saml11
binding: post
steps:
  - signOn: {relayState: "{app}/orders?page=2"}
  - expect: {user: alice, landedOn: "{app}/orders?page=2", hop: {url: "{public}/samlcc", method: POST}}
---
id: sp/consumer/artifact
title: The SAML 1.1 consumer signs the user in by Browser/Artifact, over its back channel
level: vendor
covers: [saml11.artifact, saml11.target]
protocol: saml11
binding: artifact
steps:
  - signOn: {relayState: "{app}/orders?page=2"}
  - expect: {user: alice, landedOn: "{app}/orders?page=2", received: {binding: soap}, conforms: true}
---
id: sp/consumer/no-target-parameter
title: TARGET is optional where the partnership has a target
level: vendor
covers: [saml11.target]
protocol: saml11
each: {binding: [post, artifact]}
steps:
  - respond: {relayState: ""}
  - signOn: {}
  - expect: {user: alice, landedOn: "{app}/"}
---
id: sp/consumer/no-target-at-all
title: With neither TARGET nor a target in the partnership, sign-on fails and says why
level: vendor
covers: [saml11.target]
protocol: saml11
setup: {partnership: {application: {target: ""}}}
steps:
  - respond: {relayState: ""}
  - signOn: {}
  - expect: {signedIn: false, httpStatus: 400, text: [TARGET]}
---
id: sp/consumer/target-forbidden
title: A TARGET outside the allowed origins gets 403
level: vendor
covers: [saml11.target, sso.target-allowed]
protocol: saml11
steps:
  - signOn: {relayState: "{elsewhere}/"}
  - expect: {signedIn: false, httpStatus: 403, noHop: {url: "{elsewhere}*"}}
---
id: sp/consumer/other-version
title: A SAML 2.0 response signs nobody in through a SAML 1.1 partnership
level: vendor
covers: [saml11.integration]
setup: {partnership: {protocol: saml11}}
steps:
  - signOn: {unsolicited: true}
  - expect: {signedIn: false, hop: {url: "{public}/saml2assertionconsumer", method: POST}}
