id: sp/link/sign-on
title: The link needs no login, sends an AuthnRequest, and ends at the target, signed in
level: vendor
covers: [sso.sp-initiated, sso.binding-chosen]
each: {binding: [post, artifact]}
steps:
  - signOn: {}
  - expect: {user: alice, landedOn: "{app}/", received: {kind: AuthnRequest}, conforms: true}
---
id: sp/link/unsolicited
title: A response that the IdP starts ends at the target, signed in
level: vendor
covers: [sso.idp-initiated]
each: {binding: [post, artifact]}
steps:
  - signOn: {unsolicited: true}
  - expect: {user: alice, landedOn: "{app}/", notReceived: {kind: AuthnRequest}}
---
id: sp/link/unsolicited-refused
title: A partnership can refuse sign-on that starts at the IdP
level: vendor
covers: [sso.idp-initiated]
setup: {partnership: {sso: {refuseUnsolicited: true}}}
steps:
  - signOn: {unsolicited: true}
  - expect: {signedIn: false, httpStatus: 403}
  - signOn: {}
  - expect: {user: alice}
---
id: sp/link/request-binding
title: The AuthnRequest goes by the partnership's request binding
level: vendor
covers: [sso.sp-initiated]
each: {via: [redirect, post]}
setup: {partnership: {sso: {requestBinding: $via}}}
steps:
  - signOn: {}
  - expect: {user: alice, received: {kind: AuthnRequest, binding: $via}}
---
id: sp/link/entity-id-as-typed
title: ProviderID works without percent-encoding
level: vendor
covers: [sso.entity-id]
steps:
  - open: "{public}/saml2authnrequest?ProviderID={mockID}"
  - login: alice
  - expect: {user: alice}
---
id: sp/link/entity-id-missing
title: A link without ProviderID gets 400
level: vendor
covers: [sso.entity-id]
steps:
  - open: "{public}/saml2authnrequest"
  - expect: {httpStatus: 400, text: [ProviderID], notReceived: {}}
---
id: sp/link/entity-id-unknown
title: A link with an unknown ProviderID gets 400, and the page shows the value as text
level: vendor
covers: [sso.entity-id]
steps:
  - open: "{public}/saml2authnrequest?ProviderID=urn:%3Cb%3Estranger"
  - expect: {httpStatus: 400, text: ["urn:<b>stranger"], notReceived: {}}
---
id: sp/link/entity-id-case
title: Where only the case of ProviderID differs, the page says so
level: vendor
covers: [sso.entity-id]
steps:
  - open: "{public}/saml2authnrequest?ProviderID=urn:fedrig:MOCK-IDP"
  - expect: {httpStatus: 400, text: [case], notReceived: {}}
---
id: sp/link/binding-default-both
title: With both bindings enabled and none chosen, the response comes by POST
level: vendor
covers: [sso.binding-default]
setup: {partnership: {sso: {bindings: [artifact, post]}}}
steps:
  - signOn: {}
  - expect: {user: alice, hop: {method: POST, fields: {SAMLResponse: "*"}}, notReceived: {kind: ArtifactResolve}}
---
id: sp/link/binding-default-artifact
title: With artifact alone enabled, that is the default
level: vendor
covers: [sso.binding-default, sso.artifact]
setup: {partnership: {sso: {bindings: [artifact]}}}
steps:
  - signOn: {}
  - expect: {user: alice, hop: {fields: {SAMLart: "*"}}, received: {kind: ArtifactResolve}}
---
id: sp/link/binding-chosen
title: ProtocolBinding on the link goes into the AuthnRequest
level: vendor
covers: [sso.binding-chosen]
each: {name: [POST, Artifact]}
steps:
  - signOn: {query: "ProtocolBinding=urn:oasis:names:tc:SAML:2.0:bindings:HTTP-$name"}
  - expect:
      user: alice
      received: {xml: ["//AuthnRequest[@ProtocolBinding='urn:oasis:names:tc:SAML:2.0:bindings:HTTP-$name']"]}
---
id: sp/link/binding-disabled
title: A link that asks for a binding which is not enabled, or not a response binding, gets 400
level: vendor
covers: [sso.binding-disabled]
each: {name: [Artifact, Redirect]}
setup: {partnership: {sso: {bindings: [post]}}}
steps:
  - signOn: {query: "ProtocolBinding=urn:oasis:names:tc:SAML:2.0:bindings:HTTP-$name"}
  - expect: {httpStatus: 400, notReceived: {}, signedIn: false}
---
id: sp/link/response-by-disabled-binding
title: A response by a binding that is not enabled signs nobody in
level: vendor
covers: [sso.binding-disabled]
setup: {partnership: {sso: {bindings: [artifact]}}}
steps:
  - respond: {binding: post}
  - signOn: {unsolicited: true}
  - expect: {signedIn: false}
---
id: sp/link/acs-index
title: AssertionConsumerServiceIndex goes into the AuthnRequest, and picks the endpoint's binding
level: vendor
covers: [sso.acs-index]
steps:
  - signOn: {query: AssertionConsumerServiceIndex=1}
  - expect:
      user: alice
      hop: {fields: {SAMLart: "*"}}
      received:
        xml: ["//AuthnRequest[@AssertionConsumerServiceIndex='1']"]
        noXML: ["//AuthnRequest[@ProtocolBinding]", "//AuthnRequest[@AssertionConsumerServiceURL]"]
---
id: sp/link/acs-index-not-a-number
title: An index that is not a number gets 400
level: vendor
covers: [sso.acs-index]
steps:
  - signOn: {query: AssertionConsumerServiceIndex=first}
  - expect: {httpStatus: 400, text: [AssertionConsumerServiceIndex], notReceived: {}}
---
id: sp/link/binding-and-index
title: ProtocolBinding with AssertionConsumerServiceIndex gets 400
level: vendor
covers: [sso.binding-and-index]
binding: post
steps:
  - signOn: {query: AssertionConsumerServiceIndex=0}
  - expect: {httpStatus: 400, notReceived: {}}
---
id: sp/link/relay-state
title: RelayState on the link names the target, however long, and the IdP gets at most 80 bytes
level: vendor
covers: [sso.relay-state]
each: {binding: [post, artifact]}
steps:
  - signOn: {relayState: "{app}/orders/2031/a-path-that-is-far-longer-than-the-eighty-bytes-which-the-bindings-allow?tab=open&page=2"}
  - expect:
      user: alice
      landedOn: "{app}/orders/2031/a-path-that-is-far-longer-than-the-eighty-bytes-which-the-bindings-allow?tab=open&page=2"
      notReceived: {relayState: "*eighty-bytes*"}
      conforms: true
---
id: sp/link/relay-state-unsolicited
title: The RelayState of an unsolicited response names the target
level: vendor
covers: [sso.relay-state]
each: {binding: [post, artifact]}
steps:
  - signOn: {unsolicited: true, relayState: "{app}/reports"}
  - expect: {user: alice, landedOn: "{app}/reports"}
---
id: sp/link/relay-state-ignored
title: A partnership can turn off the override by RelayState
level: vendor
covers: [sso.relay-state]
each: {unsolicited: [false, true]}
setup: {partnership: {application: {ignoreRelayState: true}}}
steps:
  - signOn: {unsolicited: $unsolicited, relayState: "{app}/reports"}
  - expect: {user: alice, landedOn: "{app}/"}
---
id: sp/link/target-forbidden
title: A target outside the allowed origins gets 403
level: vendor
covers: [sso.target-allowed]
each: {unsolicited: [false, true]}
steps:
  - signOn: {unsolicited: $unsolicited, relayState: "{elsewhere}/"}
  - expect: {httpStatus: 403, signedIn: false, noHop: {url: "{elsewhere}*"}}
---
id: sp/link/target-disguised
title: A target that only looks as if it were on an allowed origin is never visited
level: vendor
covers: [sso.target-allowed]
steps:
  - signOn: {relayState: "{app}@elsewhere.invalid/"}
  - expect: {httpStatus: 403}
  - signOn: {relayState: "//elsewhere.invalid/"}
  - expect: {notLandedOn: "http://elsewhere.invalid*"}
  - signOn: {relayState: '/\elsewhere.invalid/'}
  - expect: {notLandedOn: "http://elsewhere.invalid*"}
---
id: sp/link/target-allowed
title: A partnership can allow more origins, and the engine's own is always allowed
level: vendor
covers: [sso.target-allowed]
each: {binding: [post, artifact]}
setup: {partnership: {application: {allowedOrigins: ["{elsewhere}"]}}}
steps:
  - signOn: {relayState: "{elsewhere}/in"}
  - expect: {user: alice, landedOn: "{elsewhere}/in"}
  - signOn: {relayState: "{target}/whoami"}
  - expect: {landedOn: "{target}/whoami", httpStatus: 200}
---
id: sp/link/force
title: ForceAuthn on the link sets it in the request, and the user logs in again
level: vendor
covers: [force.link]
each: {word: ["yes", "true"], binding: [post, artifact]}
steps:
  - signOn: {}
  - expect: {received: {kind: AuthnRequest, noXML: ["//AuthnRequest[@ForceAuthn='true']"]}}
  - signOn: {query: ForceAuthn=$word}
  - expect: {user: alice, landedOn: "{app}/", loginShown: true, received: {xml: ["//AuthnRequest[@ForceAuthn='true']"]}}
---
id: sp/link/force-stale-login
title: After ForceAuthn, an answer whose login is older than the request is refused, skew allowed for
level: vendor
covers: [force.link]
each: {binding: [post, artifact]}
steps:
  - respond: {authnAge: 2m}
  - signOn: {query: ForceAuthn=yes}
  - expect: {signedIn: false, text: [unaccepted-credential]}
  - respond: {authnAge: 15s}
  - signOn: {query: ForceAuthn=yes}
  - expect: {user: alice}
---
id: sp/link/passive
title: IsPassive on the link sets it in the request
level: vendor
covers: [passive.link]
each: {word: ["yes", "true"], binding: [post, artifact]}
steps:
  - signOn: {query: IsPassive=$word}
  - expect: {signedIn: false, loginShown: false, received: {xml: ["//AuthnRequest[@IsPassive='true']"]}}
  - respond: {user: alice}
  - signOn: {query: IsPassive=$word}
  - expect: {user: alice, loginShown: false}
---
id: sp/link/validity-within-skew
title: An assertion is accepted until its end plus the skew
level: vendor
covers: [sso.validity]
steps:
  - respond: {validFor: 60s}
  - signOn: {hold: true}
  - advance: 75s
  - deliver: last
  - expect: {user: alice}
---
id: sp/link/validity-past-skew
title: An assertion is refused after its end plus the skew
level: vendor
covers: [sso.validity]
steps:
  - respond: {validFor: 60s}
  - signOn: {hold: true}
  - advance: 91s
  - deliver: last
  - expect: {signedIn: false, text: [unaccepted-credential]}
---
id: sp/link/accepted-once-across-restart
title: An assertion is accepted once, even if the engine restarts in between
level: vendor
covers: [sso.validity]
steps:
  - signOn: {unsolicited: true}
  - engine: restart
  - expect: {user: alice}
  - browser: other
  - deliver: last
  - expect: {signedIn: false, text: [unaccepted-credential]}
---
id: sp/link/slow-login
title: A sign-on completes after a login that took five minutes
level: vendor
covers: [sso.sp-initiated]
steps:
  - open: "{public}/saml2authnrequest?ProviderID={mockID}"
  - advance: 5m
  - login: alice
  - expect: {user: alice}
---
id: sp/link/back-channel-basic
title: The engine proves itself with Basic credentials where the partnership says so
level: vendor
covers: [sso.artifact]
binding: artifact
setup: {partnership: {backChannel: {proof: basic, username: engine, password: a long back-channel password}}}
steps:
  - signOn: {}
  - expect: {user: alice, received: {kind: ArtifactResolve, noXML: [//Signature]}}
---
id: sp/link/back-channel-signature
title: The engine signs its ArtifactResolve
level: vendor
covers: [sso.artifact]
binding: artifact
steps:
  - signOn: {}
  - expect: {user: alice, received: {kind: ArtifactResolve, xml: [//ArtifactResolve/Signature]}, conforms: true}
---
id: sp/link/inactive
title: The link of a partnership that is not active gets 403 until it is activated
level: vendor
covers: [partnership.active-only]
steps:
  - engine: deactivate
  - open: "{public}/saml2authnrequest?ProviderID={mockID}"
  - expect: {httpStatus: 403, notReceived: {}}
  - engine: activate
  - signOn: {}
  - expect: {user: alice}
---
id: sp/link/deactivated-mid-flow
title: A partnership that is deactivated in the middle of a flow signs nobody in
level: vendor
covers: [partnership.active-only]
each: {protocol: [saml2, saml11], binding: [post, artifact]}
steps:
  - signOn: {hold: true}
  - engine: deactivate
  - deliver: last
  - expect: {httpStatus: 403, signedIn: false}
---
id: sp/link/artifact-unknown-source
title: An artifact from an unknown issuer is not resolved
level: vendor
covers: [sso.artifact]
binding: artifact
steps:
  - respond: {faults: [unknownArtifactSource]}
  - signOn: {}
  - expect: {signedIn: false, notReceived: {kind: ArtifactResolve}}
---
id: sp/link/session-limit
title: The session ends when the assertion's SessionNotOnOrAfter says
level: vendor
covers: [saml-profiles/4.1.4.3]
steps:
  - respond: {sessionFor: 10m}
  - signOn: {}
  - advance: 8m
  - expect: {user: alice}
  - advance: 3m
  - expect: {signedIn: false}
---
id: sp/link/relay-state-path
title: A RelayState that is a path leads to that path on the partnership's target
level: vendor
covers: [sso.relay-state]
steps:
  - signOn: {relayState: "/orders?page=2"}
  - expect: {user: alice, landedOn: "{app}/orders?page=2"}
---
id: sp/link/answered-by-other-idp
title: One trusted IdP cannot answer a request that went to another
level: vendor
covers: [sso.sp-initiated]
setup:
  secondIdP: https://other-idp.invalid/metadata # the issuer that the fault wrongIssuer names
steps:
  - respond: {faults: [wrongIssuer], relayState: ""}
  - signOn: {}
  - expect: {signedIn: false, text: [waits for this partner]}
  - respond: {faults: [wrongIssuer]}
  - signOn: {unsolicited: true}
  - expect: {user: alice}
