id: sp/saml11/sign-on
title: A correct SAML 1.1 response signs the user in
level: must
covers: [saml11-bindings/4.1.1, saml11-bindings/4.1.2]
why: These are the two browser profiles of SAML 1.1.
mend: Trust the mock's metadata for SAML 1.1, and read the cause of the refusal in the SP's log.
protocol: saml11
each: {binding: [post, artifact]}
steps:
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/saml11/response-signed-only
title: A SAML 1.1 response whose assertion is not signed itself is accepted
level: interop
covers: [saml11-bindings/4.1.2]
why: The POST profile requires a signature on the response alone.
mend: Let the assertion inherit the response's signature.
protocol: saml11
binding: post
steps:
  - respond: {sign: response}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/saml11/do-not-cache
title: A SAML 1.1 assertion with DoNotCacheCondition is accepted
level: interop
covers: [saml11-bindings/4.1.2]
why: Producers add it to assertions that pass through the browser.
mend: Count that condition as understood.
protocol: saml11
binding: post
steps:
  - respond: {faults: [oneTimeUse]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/saml11/no-attributes
title: A SAML 1.1 assertion without attributes is accepted
level: interop
covers: [saml11-bindings/4.1.2]
why: Shibboleth 1 producers send none by default.
mend: Require only the authentication statement.
protocol: saml11
binding: post
steps:
  - respond: {faults: [noAttributes]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/saml11/unsigned
title: An unsigned SAML 1.1 response signs nobody in
level: must
covers: [saml11-bindings/4.1.2]
why: Anyone can write one.
mend: Require a valid signature on the response.
protocol: saml11
binding: post
steps:
  - respond: {faults: [unsigned]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/assertion-signed-only
title: A SAML 1.1 response by POST is refused when only its assertion is signed
level: should
covers: [saml11-bindings/4.1.2]
why: Recipient is on the response, so anyone could readdress it.
mend: Require a valid signature on the response itself.
protocol: saml11
binding: post
steps:
  - respond: {sign: assertion}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/wrong-key
title: A SAML 1.1 response that is signed by an unknown key signs nobody in
level: must
covers: [saml11-bindings/4.1.2]
why: Anyone can make a key.
mend: Verify against the keys in the IdP's metadata, and never against what the message brings.
protocol: saml11
binding: post
steps:
  - respond: {faults: [wrongKey]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/altered-subject
title: A SAML 1.1 response whose subject was changed after signing signs nobody in
level: must
covers: [saml11-bindings/4.1.2]
why: Otherwise any user can become any other.
mend: Verify the digest over the very element that you go on to read.
needs: [second-user]
protocol: saml11
binding: post
steps:
  - respond: {faults: [alteredNameID]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/wrong-recipient
title: A SAML 1.1 response for another recipient signs nobody in
level: must
covers: [saml11-bindings/4.1.2]
why: The site that received it could otherwise use it here.
mend: Compare Recipient, exactly, with the public URL at which the response arrived.
protocol: saml11
binding: post
steps:
  - respond: {faults: [wrongRecipient]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/no-recipient
title: A SAML 1.1 response by POST without a Recipient signs nobody in
level: should
covers: [saml11-bindings/4.1.2]
why: It could be presented anywhere.
mend: Require Recipient in the POST profile.
protocol: saml11
binding: post
steps:
  - respond: {faults: [noRecipient]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/expired
title: An expired SAML 1.1 assertion signs nobody in
level: must
covers: [saml11-bindings/4.1.1, saml11-bindings/4.1.2]
why: A stolen assertion would otherwise work for ever.
mend: Compare NotBefore and NotOnOrAfter with the clock, and allow a few minutes of skew at most.
protocol: saml11
each: {binding: [post, artifact]}
steps:
  - respond: {faults: [expired]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/future-conditions
title: A SAML 1.1 assertion that is not valid yet signs nobody in
level: must
covers: [saml11-bindings/4.1.2]
why: NotBefore is a condition like any other.
mend: Compare NotBefore and NotOnOrAfter with the clock, and allow a few minutes of skew at most.
protocol: saml11
binding: post
steps:
  - respond: {faults: [futureConditions]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/no-expiry
title: A SAML 1.1 assertion without NotOnOrAfter signs nobody in
level: should
covers: [saml11-bindings/4.1.2]
why: A sign-on assertion must have both limits; this one would never end.
mend: Require NotBefore and NotOnOrAfter.
protocol: saml11
binding: post
steps:
  - respond: {faults: [noConditionsExpiry]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/wrong-audience
title: A SAML 1.1 assertion for another audience signs nobody in
level: must
covers: [saml11-bindings/4.1.2]
why: Any consumer of the same producer could otherwise sign in here as its users.
mend: Require your own entity ID in every AudienceRestrictionCondition.
protocol: saml11
binding: post
steps:
  - respond: {faults: [wrongAudience]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/wrong-issuer
title: A SAML 1.1 assertion from an unknown issuer signs nobody in
level: should
covers: [saml11-bindings/4.1.2]
why: One key can sign for many producers.
mend: Compare the Issuer, exactly, with the entity ID whose keys verified the signature.
protocol: saml11
binding: post
steps:
  - respond: {faults: [wrongIssuer]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/other-profile-method
title: A SAML 1.1 assertion with the other profile's confirmation method signs nobody in
level: should
covers: [saml11-bindings/4.1.1, saml11-bindings/4.1.2]
why: An assertion that was meant for the back channel must not work from a browser.
mend: Require bearer by POST, and artifact by artifact.
protocol: saml11
each: {binding: [post, artifact]}
steps:
  - respond: {faults: [otherProfileMethod]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/no-authentication-statement
title: A SAML 1.1 assertion with attributes alone signs nobody in
level: should
covers: [saml11-bindings/4.1.2]
why: It does not say that anyone logged in.
mend: Require an AuthenticationStatement.
protocol: saml11
binding: post
steps:
  - respond: {faults: [noAuthnStatement]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/error-with-assertion
title: A SAML 1.1 assertion that comes with an error status signs nobody in
level: should
covers: [saml11-bindings/4.1.2]
why: The producer has said that it failed.
mend: Require the top-level StatusCode to be Success before you read any assertion.
protocol: saml11
binding: post
steps:
  - respond: {status: Responder, faults: [assertionDespiteStatus]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/other-attribute-subject
title: The subject of a SAML 1.1 attribute statement does not decide who signs in
level: should
covers: [saml11-bindings/4.1.2]
why: Each statement has a subject of its own, and only one of them logged in.
mend: Take the subject from the AuthenticationStatement, and attributes only from statements about it.
needs: [second-user]
protocol: saml11
binding: post
steps:
  - respond: {faults: [otherAttributeSubject]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/saml11/replayed
title: A SAML 1.1 response works once
level: must
covers: [saml11-bindings/4.1.2]
why: There is no request to use up, so only a record of assertions can stop a replay.
mend: Remember the ID of each accepted assertion until it expires, on every node, and refuse it the second time.
protocol: saml11
binding: post
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - browser: other
  - deliver: last
  - expect: {signedIn: false}
---
id: sp/saml11/artifact-answers-other-request
title: A SAML 1.1 artifact answer to another request is refused
level: should
covers: [saml11-bindings/4.1.1]
why: It may be an old answer, played back.
mend: Compare its InResponseTo with your RequestID.
protocol: saml11
binding: artifact
steps:
  - respond: {faults: [wrongInResponseTo]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/saml11/artifact-resolves-to-nothing
title: A SAML 1.1 artifact that the producer does not know signs nobody in
level: must
covers: [saml11-bindings/4.1.1]
why: The answer has no assertion.
mend: Require one assertion for the artifact.
protocol: saml11
binding: artifact
steps:
  - respond: {faults: [unknownArtifact]}
  - signOn: {}
  - expect: {signedIn: false}
