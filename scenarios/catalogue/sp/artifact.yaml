id: sp/artifact/requester-proves-itself
title: The SP proves who it is when it resolves an artifact
level: must
covers: [saml-profiles/4.1.4.4]
why: Otherwise the IdP must give the assertion to whoever saw the URL.
mend: Sign the ArtifactResolve, or authenticate to the back channel.
binding: artifact
steps:
  - signOn: {}
  - expect: {holds: [resolve.authenticated]}
---
id: sp/artifact/request-conforms
title: The SP's ArtifactResolve breaks no rule
level: must
covers: [saml-core/3.5.1]
why: A strict IdP refuses a request that does.
mend: Mend the rule that the report names.
binding: artifact
steps:
  - signOn: {}
  - expect: {received: {kind: ArtifactResolve}, holds: [resolve.artifact], conforms: true}
---
id: sp/artifact/by-form
title: An artifact that comes in a form is accepted
level: interop
covers: [saml-bindings/3.6.3]
why: The binding lets the sender choose between a redirect and a form.
mend: Take SAMLart from GET and POST alike.
binding: artifact
steps:
  - respond: {faults: [artifactByPOST]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/artifact/soap-header
title: A SOAP answer with a Header is accepted
level: interop
covers: [saml-bindings/3.2.2.2]
why: Gateways add headers of their own.
mend: Find the Body by name, not by position.
binding: artifact
steps:
  - respond: {faults: [soapHeader]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/artifact/unsigned-envelope
title: An unsigned ArtifactResponse around a signed response is accepted
level: interop
covers: [saml-core/3.5.2]
why: Many IdPs sign only the message inside.
mend: Accept a signature on any level that covers the assertion.
binding: artifact
steps:
  - respond: {faults: [unsignedArtifactResponse]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/artifact/unsigned
title: An artifact that resolves to nothing signed signs nobody in
level: should
covers: [saml-profiles/4.1.4.4]
why: Unless TLS proves who answered, anyone on the path can write the response.
mend: Require a signature, or pin the back channel's certificate to the IdP's metadata.
binding: artifact
steps:
  - respond: {faults: [unsigned]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/artifact/envelope-wrong-key
title: An ArtifactResponse that is signed by an unknown key is refused
level: should
covers: [saml-core/3.2.2]
why: A signature that is present must be verified.
mend: Verify the ArtifactResponse's signature where it has one.
binding: artifact
steps:
  - respond: {faults: [artifactResponseWrongKey]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/artifact/envelope-answers-other-request
title: An ArtifactResponse to another request is refused
level: should
covers: [saml-core/3.2.2]
why: It may be an old answer, played back.
mend: Compare its InResponseTo with the ID of your ArtifactResolve.
binding: artifact
steps:
  - respond: {faults: [artifactResponseWrongInResponseTo]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/artifact/envelope-other-issuer
title: An ArtifactResponse from another issuer is refused
level: should
covers: [saml-profiles/5.4.2]
why: The answer must come from the party that issued the artifact.
mend: Compare its Issuer with the IdP that you asked.
binding: artifact
steps:
  - respond: {faults: [artifactResponseWrongIssuer]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/artifact/envelope-error
title: An ArtifactResponse with an error status is refused, whatever it holds
level: should
covers: [saml-core/3.2.2.2]
why: The IdP has said that the request failed.
mend: Check the status of the ArtifactResponse as well as that of the response.
binding: artifact
steps:
  - respond: {faults: [artifactResponseError]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/artifact/resolves-to-nothing
title: An artifact that the IdP does not know signs nobody in
level: must
covers: [saml-core/3.5.3, saml-profiles/4.1.4.3]
why: The answer has the status Success, and no message.
mend: Require a Response inside the ArtifactResponse.
binding: artifact
steps:
  - respond: {faults: [unknownArtifact]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/artifact/too-short
title: An artifact that is cut short signs nobody in
level: must
covers: [saml-bindings/3.6.4, saml-profiles/4.1.4.3]
why: Reading its fields unchecked runs past its end.
mend: Check the type code and the length first.
binding: artifact
steps:
  - respond: {faults: [shortArtifact]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/artifact/soap-fault
title: A SOAP fault on the back channel signs nobody in
level: must
covers: [saml-bindings/3.2.3.3, saml-profiles/4.1.4.3]
why: An error path must not fall through to a session.
mend: Treat a fault as a failed sign-on.
binding: artifact
steps:
  - respond: {faults: [soapFault]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/artifact/back-channel-down
title: After an HTTP error on the back channel nobody is signed in, and the next sign-on works
level: interop
covers: [saml-bindings/3.2.3.3]
why: Back channels fail for a moment during deployments.
mend: Treat it as one failed sign-on.
binding: artifact
steps:
  - respond: {backChannel: {httpStatus: 503}}
  - signOn: {}
  - expect: {signedIn: false}
  - signOn: {}
  - expect: {signedIn: true}
