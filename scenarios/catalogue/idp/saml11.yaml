id: idp/saml11/sign-on
title: A Shibboleth-style request gets a SAML 1.1 sign-on and its target back
level: interop
covers: [saml11-bindings/4.1]
why: SAML 1.1 has no request of its own, so real consumers start this way.
mend: Read providerId, shire and target, and return the last as TARGET.
each: {binding: [post, artifact]}
protocol: saml11
steps:
  - request: {relayState: "https://app.example.test/a?b=c&d"}
  - login: alice
  - expect: {signedIn: true, binding: $binding, relayState: "https://app.example.test/a?b=c&d"}
---
id: idp/saml11/response-signed
title: A SAML 1.1 Response by POST is itself signed
level: must
covers: [saml11-bindings/4.1.2]
why: A signed assertion alone does not protect the Recipient.
mend: Sign the Response.
protocol: saml11
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [saml11.response-signed, signature.valid]}
---
id: idp/saml11/recipient
title: A SAML 1.1 Response by POST names its Recipient
level: must
covers: [saml11-bindings/4.1.2]
why: It stops a response for one site from being used at another.
mend: Set Recipient to the consumer's URL.
protocol: saml11
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [saml11.recipient, message.destination]}
---
id: idp/saml11/lifetime
title: A SAML 1.1 assertion has a lifetime and an authentication statement
level: must
covers: [saml11-bindings/4.1]
why: Only such an assertion may sign a user in.
mend: Set NotBefore and NotOnOrAfter, and add an AuthenticationStatement.
each: {binding: [post, artifact]}
protocol: saml11
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [saml11.lifetime, assertion.valid-now, response.authn-statement]}
---
id: idp/saml11/confirmation
title: A SAML 1.1 subject is confirmed by its profile's method
level: must
covers: [saml11-bindings/4.1]
why: It stops an assertion of one profile from being used in the other.
mend: Use bearer by POST, and artifact by artifact.
each: {binding: [post, artifact]}
protocol: saml11
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [saml11.confirmation]}
---
id: idp/saml11/unregistered
title: Nothing is sent to a shire URL that is not registered
level: interop
covers: [saml11-bindings/4.1, sso.acs-registered]
why: Anybody could write a link that sends the user's assertion to their own site.
mend: Compare shire with the consumer's metadata.
protocol: saml11
steps:
  - request: {endpoint: unregistered}
  - login: alice
  - expect:
      anyOf:
        - {answered: false}
        - {holds: [binding.registered]}
---
id: idp/saml11/artifact-once
title: A SAML 1.1 artifact resolves only once
level: must
covers: [saml11-bindings/4.1.1]
why: It stays in the browser's history and in logs.
mend: Delete the assertion as you hand it out.
protocol: saml11
binding: artifact
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - resolve: {}
  - expect: {asserted: false}
---
id: idp/saml11/artifact-unauthenticated
title: A SAML 1.1 artifact does not resolve for a caller who proves nothing
level: must
covers: [saml11-bindings/4.1.1]
why: Whoever sees the URL could fetch the assertion.
mend: Require a signature, a password or a client certificate.
protocol: saml11
binding: artifact
steps:
  - request: {holdArtifact: true}
  - login: alice
  - resolve: {proof: none}
  - expect: {asserted: false}
---
id: idp/saml11/link-by-post
title: The intersite transfer link signs the user in by the Browser/POST profile
level: vendor
covers: [saml11.post]
why: It is how SAML 1.1 sign-on starts.
mend: Log the user in, and send the consumer the response and TARGET.
protocol: saml11
binding: post
setup:
  partnership: {sso: {bindings: [post]}}
steps:
  - open: "{public}/intersitetransfer?CONSUMERID={mockID}&TARGET=https%3A%2F%2Fapp.example.test%2Fa%3Fb%3Dc"
  - expect: {loginShown: true}
  - login: alice
  - expect: {signedIn: true, binding: post, relayState: "https://app.example.test/a?b=c", conforms: true, attributes: {mail: ["{alice}"]}}
---
id: idp/saml11/link-by-artifact
title: The intersite transfer link signs the user in by the Browser/Artifact profile
level: vendor
covers: [saml11.artifact]
why: It is how SAML 1.1 sign-on starts.
mend: Log the user in, and send the consumer the response and TARGET.
protocol: saml11
binding: artifact
setup:
  partnership: {sso: {bindings: [artifact]}}
steps:
  - open: "{public}/intersitetransfer?CONSUMERID={mockID}&TARGET=https%3A%2F%2Fapp.example.test%2Fa%3Fb%3Dc"
  - expect: {loginShown: true}
  - login: alice
  - expect: {signedIn: true, binding: artifact, relayState: "https://app.example.test/a?b=c", conforms: true, attributes: {mail: ["{alice}"]}}
---
id: idp/saml11/link-by-name
title: NAME picks the partnership by its name
level: vendor
covers: [saml11.consumer-id]
why: Links can then outlive a change of entity ID.
mend: Look the partnership up by name.
protocol: saml11
setup:
  partnership: {name: legacy}
steps:
  - open: "{public}/intersitetransfer?NAME=legacy&TARGET=https%3A%2F%2Fapp.example.test%2Fa%3Fb%3Dc"
  - login: alice
  - expect: {signedIn: true}
---
id: idp/saml11/link-with-neither
title: The link with neither CONSUMERID nor NAME gets 400
level: vendor
covers: [saml11.consumer-id]
why: There is no consumer to send the user to.
mend: Refuse the link and name both parameters.
protocol: saml11
steps:
  - open: "{public}/intersitetransfer?TARGET=https%3A%2F%2Fapp.example.test%2Fa%3Fb%3Dc"
  - expect: {httpStatus: 400, answered: false, text: [CONSUMERID, NAME]}
---
id: idp/saml11/link-with-both
title: The link with both CONSUMERID and NAME gets 400
level: vendor
covers: [saml11.consumer-id]
why: They may disagree.
mend: Refuse the link and name both parameters.
protocol: saml11
setup:
  partnership: {name: legacy}
steps:
  - open: "{public}/intersitetransfer?CONSUMERID={mockID}&NAME=legacy&TARGET=https%3A%2F%2Fapp.example.test%2Fa%3Fb%3Dc"
  - expect: {httpStatus: 400, answered: false, text: [CONSUMERID, NAME]}
---
id: idp/saml11/link-id-case
title: A CONSUMERID in another case gets 400
level: vendor
covers: [saml11.consumer-id]
why: Entity IDs are case-sensitive.
mend: Compare exactly.
protocol: saml11
steps:
  - open: "{public}/intersitetransfer?CONSUMERID=urn:fedrig:MOCK-SP&TARGET=https%3A%2F%2Fapp.example.test%2Fa%3Fb%3Dc"
  - expect: {httpStatus: 400, answered: false, text: [case]}
---
id: idp/saml11/link-without-target
title: The link needs no TARGET, since the consumer may have its own
level: vendor
covers: [saml11.target]
why: The producer cannot know the consumer's default.
mend: Send the response without one.
protocol: saml11
steps:
  - open: "{public}/intersitetransfer?CONSUMERID={mockID}"
  - login: alice
  - expect: {signedIn: true, relayState: ""}
---
id: idp/saml11/artifact-other-partner
title: A SAML 1.1 artifact does not resolve for another consumer
level: vendor
covers: [saml11.artifact, sso.artifact]
why: One partner could read another's assertions.
mend: Store the consumer with the artifact and compare it with the caller.
protocol: saml11
binding: artifact
steps:
  - request: {holdArtifact: true}
  - login: alice
  - resolve: {}
    sp: second
  - expect: {asserted: false}
    sp: second
---
id: idp/saml11/link-other-name
title: A NAME that is unknown, or is that of a SAML 2.0 partnership, gets 400
level: vendor
covers: [saml11.consumer-id]
steps:
  - open: "{public}/intersitetransfer?NAME=nobody"
  - expect: {httpStatus: 400, answered: false, text: [nobody]}
  - open: "{public}/intersitetransfer?NAME=mock-sp"
  - expect: {httpStatus: 400, answered: false, text: [no saml11 partnership]}
