id: idp/link/by-post
title: The IdP's link with the POST binding logs the user in and sends an unsolicited response
level: vendor
covers: [sso.idp-initiated, sso.binding-chosen]
why: Portals start sign-on with this link.
mend: Answer saml2sso?SPID= by the binding that ProtocolBinding names.
steps:
  - open: "{public}/saml2sso?SPID={mockID}&ProtocolBinding=urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST"
  - expect: {loginShown: true, answered: false}
  - login: alice
  - expect: {signedIn: true, solicited: false, binding: post, conforms: true, holds: [message.in-response-to, assertion.in-response-to]}
---
id: idp/link/by-artifact
title: The IdP's link with the Artifact binding logs the user in and sends an unsolicited response
level: vendor
covers: [sso.idp-initiated, sso.binding-chosen]
why: Portals start sign-on with this link.
mend: Answer saml2sso?SPID= by the binding that ProtocolBinding names.
steps:
  - open: "{public}/saml2sso?SPID={mockID}&ProtocolBinding=urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact"
  - expect: {loginShown: true, answered: false}
  - login: alice
  - expect: {signedIn: true, solicited: false, binding: artifact, conforms: true, holds: [message.in-response-to, assertion.in-response-to]}
---
id: idp/link/encoded-id
title: SPID works percent-encoded
level: vendor
covers: [sso.entity-id]
why: Link builders encode the colons of an entity ID.
mend: Decode the parameter once.
steps:
  - open: "{public}/saml2sso?SPID=urn%3Afedrig%3Amock-sp"
  - login: alice
  - expect: {signedIn: true}
---
id: idp/link/missing-id
title: The IdP's link without SPID gets 400
level: vendor
covers: [sso.entity-id]
why: The cause has to be plain to whoever wrote the link.
mend: Refuse the link and name the parameter.
steps:
  - open: "{public}/saml2sso"
  - expect: {httpStatus: 400, answered: false, text: [SPID]}
  - expect: {loginShown: false}
---
id: idp/link/unknown-id
title: An unknown SPID gets 400
level: vendor
covers: [sso.entity-id]
why: No assertion may go to a stranger.
mend: Refuse the link and name the entity.
steps:
  - open: "{public}/saml2sso?SPID=urn:example:nobody"
  - expect: {httpStatus: 400, answered: false, text: ["urn:example:nobody"]}
---
id: idp/link/id-case
title: An SPID that differs only in case gets 400, and the page says so
level: vendor
covers: [sso.entity-id]
why: It is the commonest slip in a link.
mend: Compare exactly, and mention a match in another case.
steps:
  - open: "{public}/saml2sso?SPID=urn:fedrig:MOCK-SP"
  - expect: {httpStatus: 400, answered: false, text: [case]}
---
id: idp/link/default-post
title: With both bindings enabled and none named, the link answers by POST
level: vendor
covers: [sso.binding-default]
why: A link's result must not depend on the order of the metadata.
mend: Prefer POST.
setup:
  mockSP: {defaultEndpoint: artifact}
steps:
  - open: "{public}/saml2sso?SPID={mockID}"
  - login: alice
  - expect: {signedIn: true, binding: post}
---
id: idp/link/default-only-binding
title: With one binding enabled and none named, the link uses that one
level: vendor
covers: [sso.binding-default]
why: Links need not repeat the partnership's settings.
mend: Use the enabled binding.
each: {enabled: [post, artifact]}
setup:
  partnership: {sso: {bindings: [$enabled]}}
steps:
  - open: "{public}/saml2sso?SPID={mockID}"
  - login: alice
  - expect: {signedIn: true, binding: $enabled}
---
id: idp/link/post-disabled
title: The IdP's link gets 400 where it asks for POST and that is not enabled
level: vendor
covers: [sso.binding-disabled]
why: A link must not override the partnership.
mend: Refuse the link and name the binding.
setup:
  partnership: {sso: {bindings: [artifact]}}
steps:
  - open: "{public}/saml2sso?SPID={mockID}&ProtocolBinding=urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST"
  - login: alice
  - expect: {httpStatus: 400, answered: false}
---
id: idp/link/post-over-index
title: ProtocolBinding POST on the link wins over a default endpoint with the other binding
level: vendor
covers: [sso.binding-over-index]
why: The link's author chose the binding.
mend: Pick the endpoint among those with that binding.
setup:
  mockSP: {defaultEndpoint: artifact}
steps:
  - open: "{public}/saml2sso?SPID={mockID}&ProtocolBinding=urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST"
  - login: alice
  - expect: {signedIn: true, binding: post}
---
id: idp/link/artifact-disabled
title: The IdP's link gets 400 where it asks for Artifact and that is not enabled
level: vendor
covers: [sso.binding-disabled]
why: A link must not override the partnership.
mend: Refuse the link and name the binding.
setup:
  partnership: {sso: {bindings: [post]}}
steps:
  - open: "{public}/saml2sso?SPID={mockID}&ProtocolBinding=urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact"
  - login: alice
  - expect: {httpStatus: 400, answered: false}
---
id: idp/link/artifact-over-index
title: ProtocolBinding Artifact on the link wins over a default endpoint with the other binding
level: vendor
covers: [sso.binding-over-index]
why: The link's author chose the binding.
mend: Pick the endpoint among those with that binding.
setup:
  mockSP: {defaultEndpoint: post}
steps:
  - open: "{public}/saml2sso?SPID={mockID}&ProtocolBinding=urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact"
  - login: alice
  - expect: {signedIn: true, binding: artifact}
---
id: idp/link/unknown-binding
title: An unknown ProtocolBinding on the link gets 400
level: vendor
covers: [sso.binding-chosen]
why: A slip must not pass as the default.
mend: Refuse the link and name the parameter.
steps:
  - open: "{public}/saml2sso?SPID={mockID}&ProtocolBinding=post"
  - login: alice
  - expect: {httpStatus: 400, answered: false, text: [ProtocolBinding]}
---
id: idp/link/relay-state
title: RelayState on the IdP's link reaches the SP unchanged
level: vendor
covers: [sso.relay-state]
why: It names the page to land on.
mend: Pass it on as it is.
each: {binding: [post, artifact]}
steps:
  - signOn: {unsolicited: true, relayState: "https://app.example.test/a?b=c&d=é"}
  - expect: {signedIn: true, relayState: "https://app.example.test/a?b=c&d=é"}
---
id: idp/link/session-reused
title: The IdP's link shows no login form after a sign-on from the SP
level: vendor
covers: [sso.session-reused]
why: One login serves both ways in.
mend: Answer from the session.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - open: "{public}/saml2sso?SPID={mockID}"
  - expect: {loginShown: false, asserted: true, sameAuthnInstant: true}
---
id: idp/link/unsolicited-refused
title: A partnership can refuse the IdP's link, and still answers requests
level: vendor
covers: [sso.idp-initiated]
setup: {partnership: {sso: {refuseUnsolicited: true}}}
steps:
  - signOn: {unsolicited: true}
  - expect: {httpStatus: 403, answered: false, loginShown: false}
  - signOn: {}
  - expect: {signedIn: true}
---
id: idp/link/unknown-index
title: An AssertionConsumerServiceIndex that names no endpoint gets 400 on the IdP's link
level: vendor
covers: [sso.acs-index, sso.acs-registered]
steps:
  - open: "{public}/saml2sso?SPID={mockID}&AssertionConsumerServiceIndex=99"
  - expect: {httpStatus: 400, answered: false, text: [names no endpoint]}
  - open: "{public}/saml2sso?SPID={mockID}&AssertionConsumerServiceIndex=first"
  - expect: {httpStatus: 400, answered: false, text: [names no endpoint]}
