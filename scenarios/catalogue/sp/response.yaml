id: sp/response/wrong-destination
title: A response for another destination signs nobody in
level: must
covers: [saml-core/3.2.2]
why: Whoever received it could otherwise pass it on to this SP.
mend: Compare Destination, exactly, with the public URL at which the message arrived.
binding: post
steps:
  - respond: {faults: [wrongDestination]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/extended-destination
title: A response whose Destination only starts with the SP's URL signs nobody in
level: must
covers: [saml-core/3.2.2]
why: On a shared host, a longer URL is another application's.
mend: Compare Destination, exactly, with the public URL at which the message arrived.
binding: post
steps:
  - respond: {faults: [extendedDestination]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/wrong-destination-unsigned
title: A wrong Destination is refused also where only the assertion is signed
level: must
covers: [saml-core/3.2.2]
why: Destination must be checked whenever it is present.
mend: Compare Destination, exactly, with the public URL at which the message arrived.
binding: post
steps:
  - respond: {sign: assertion, faults: [wrongDestination]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/signed-without-destination
title: A signed response without a Destination is refused
level: should
covers: [saml-bindings/3.5.5.2]
why: The binding requires it of a signed message, so that it cannot be sent elsewhere.
mend: Require Destination where the response is signed.
binding: post
steps:
  - respond: {faults: [noDestination]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/unsigned-without-destination
title: An unsigned response without a Destination is accepted on its signed assertion
level: interop
covers: [saml-core/3.2.2, saml-bindings/3.5.5.2]
why: Destination is optional there, and Recipient does its work.
mend: Require Destination only where the response is signed.
binding: post
steps:
  - respond: {sign: assertion, faults: [noDestination]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/response/error-status
title: An error response signs nobody in
level: must
covers: [saml-profiles/4.1.4.2, saml-core/3.2.2.2]
why: It is validly signed and answers the request, but vouches for nobody.
mend: Open a session only for the status Success with an assertion.
each: {code: [AuthnFailed, NoPassive, RequestDenied, UnknownPrincipal]}
steps:
  - respond: {status: Responder, subStatus: $code}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/error-with-assertion
title: An assertion that comes with an error status signs nobody in
level: should
covers: [saml-profiles/4.1.4.2, saml-core/3.2.2.2]
why: The IdP has said that the request failed.
mend: Require the top-level StatusCode to be Success before you read any assertion.
binding: post
steps:
  - respond: {status: Requester, faults: [assertionDespiteStatus]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/success-as-second-level
title: Success as the second-level code does not make an error a success
level: should
covers: [saml-core/3.2.2.2]
why: A search for any StatusCode with that value finds the nested one.
mend: Require the top-level StatusCode to be Success before you read any assertion.
binding: post
steps:
  - respond: {status: Responder, subStatus: "urn:oasis:names:tc:SAML:2.0:status:Success", faults: [assertionDespiteStatus]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/unknown-status
title: A status code that SAML does not define signs nobody in
level: should
covers: [saml-core/3.2.2.2]
why: Code that looks for known errors takes any other value for success.
mend: Require the top-level StatusCode to be Success before you read any assertion.
binding: post
steps:
  - respond: {status: "urn:fedrig:status:Success", faults: [assertionDespiteStatus]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/no-status
title: A response without a Status signs nobody in
level: should
covers: [saml-core/3.2.2]
why: Status is required, and its absence is not success.
mend: Require the top-level StatusCode to be Success before you read any assertion.
binding: post
steps:
  - respond: {faults: [noStatus]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/no-status-code
title: A response with an empty Status signs nobody in
level: should
covers: [saml-core/3.2.2.1]
why: StatusCode is required, and its absence is not success.
mend: Require the top-level StatusCode to be Success before you read any assertion.
binding: post
steps:
  - respond: {faults: [noStatusCode]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/no-assertion
title: A successful response with no assertion signs nobody in
level: must
covers: [saml-profiles/4.1.4.2]
why: A loop over no assertions finds nothing wrong.
mend: Require at least one valid assertion.
binding: post
steps:
  - respond: {faults: [noAssertion]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/wrong-version
title: A response of an unknown major version signs nobody in
level: should
covers: [saml-core/4.1.3.2]
why: Its parts may mean something else.
mend: Require Version 2.0.
binding: post
steps:
  - respond: {faults: [wrongVersion]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/wrong-assertion-version
title: An assertion of an unknown major version signs nobody in
level: must
covers: [saml-core/4.1.2]
why: A relying party must not process a version that it does not support.
mend: Require Version 2.0 of each assertion.
binding: post
steps:
  - respond: {faults: [wrongAssertionVersion]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/no-response-id
title: A response without an ID signs nobody in
level: should
covers: [saml-core/3.2.2]
why: ID is required.
mend: Refuse a message that lacks a required attribute.
binding: post
steps:
  - respond: {faults: [noResponseID]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/no-assertion-id
title: An assertion without an ID signs nobody in
level: should
covers: [saml-core/2.3.3, saml-profiles/4.1.4.5]
why: With no ID, a replay cannot be recognized.
mend: Refuse a message that lacks a required attribute.
binding: post
steps:
  - respond: {faults: [noAssertionID]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/no-issue-instant
title: A response without an IssueInstant signs nobody in
level: should
covers: [saml-core/3.2.2]
why: IssueInstant is required, and a missing one can pass a check of age.
mend: Refuse a message that lacks a required attribute.
binding: post
steps:
  - respond: {faults: [noIssueInstant]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/no-assertion-issue-instant
title: An assertion without an IssueInstant signs nobody in
level: should
covers: [saml-core/2.3.3]
why: IssueInstant is required, and a missing one can pass a check of age.
mend: Refuse a message that lacks a required attribute.
binding: post
steps:
  - respond: {faults: [noAssertionIssueInstant]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/wrong-root
title: A LogoutResponse that holds an assertion signs nobody in
level: should
covers: [saml-profiles/4.1.3.5]
why: The two messages share their shape, and only a Response may start a session.
mend: Check the name and namespace of the root element.
binding: post
steps:
  - respond: {faults: [wrongRoot]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/response/status-message
title: A success with a StatusMessage and a StatusDetail is accepted
level: interop
covers: [saml-core/3.2.2.1]
why: Both may come with any status.
mend: Decide by the top-level code alone.
binding: post
steps:
  - respond: {statusMessage: Welcome back, faults: [statusDetail]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/response/extensions
title: A response with Extensions is accepted
level: interop
covers: [saml-core/3.2.2]
why: Partners add elements of their own there.
mend: Pass over extensions that you do not know.
binding: post
steps:
  - respond: {faults: [extensions]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/response/consent
title: A response with a Consent attribute is accepted
level: interop
covers: [saml-core/3.2.2]
why: AD FS always sends one.
mend: Pass over optional attributes that you do not use.
binding: post
steps:
  - respond: {faults: [consent]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/response/long-ids
title: IDs of 200 characters, with dots and hyphens, are accepted
level: interop
covers: [saml-core/1.3.4]
why: An ID is any XML name, not just an underscore and hexadecimal digits.
mend: Allow any xs:ID, and store a hash of it if your column is short.
binding: post
steps:
  - respond: {faults: [longIDs]}
  - signOn: {}
  - expect: {signedIn: true}
