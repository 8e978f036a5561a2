id: sp/correlation/unknown-request
title: A response to a request that the SP never sent signs nobody in
level: must
covers: [saml-profiles/4.1.4.3]
why: A response from another sign-on could otherwise be slipped into this one.
mend: Keep the ID of each request, compare InResponseTo with it, and forget it once it is answered.
each: {binding: [post, artifact]}
steps:
  - respond: {faults: [wrongInResponseTo]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/correlation/confirmation-differs
title: An assertion for another request is refused, though the response names the right one
level: must
covers: [saml-profiles/4.1.4.3]
why: Where only the assertion is signed, anyone can write the response around it.
mend: Compare the InResponseTo in the subject confirmation too.
binding: post
steps:
  - respond: {sign: assertion, faults: [wrongConfirmationInResponseTo]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/correlation/response-differs
title: A response to another request is refused, though its assertion names the right one
level: should
covers: [saml-core/3.2.2]
why: The two must name the same request.
mend: Keep the ID of each request, compare InResponseTo with it, and forget it once it is answered.
binding: post
steps:
  - respond: {faults: [wrongResponseInResponseTo]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/correlation/confirmation-has-none
title: An unsolicited assertion inside a response to a request is refused
level: must
covers: [saml-profiles/4.1.4.3]
why: Otherwise any assertion can be passed off as the answer to any request.
mend: Require InResponseTo in the confirmation wherever the response has one.
binding: post
steps:
  - respond: {sign: assertion, faults: [noConfirmationInResponseTo]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/correlation/no-request-open
title: A response that names a request is refused when the SP has sent none
level: must
covers: [saml-profiles/4.1.4.3, saml-profiles/4.1.5]
why: An SP that allows unsolicited responses may stop checking InResponseTo altogether.
mend: Take a response as unsolicited only if it has no InResponseTo.
binding: post
steps:
  - respond: {faults: [wrongInResponseTo]}
  - signOn: {unsolicited: true}
  - expect: {signedIn: false}
---
id: sp/correlation/answered-twice
title: A fresh assertion for a request that was already answered is refused
level: should
covers: [saml-profiles/4.1.4.3]
why: A request is good for one answer; an ID that stays open can be used from any browser.
mend: Keep the ID of each request, compare InResponseTo with it, and forget it once it is answered.
binding: post
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - browser: other
  - respond: {faults: [earlierInResponseTo]}
  - signOn: {}
  - expect: {signedIn: false}
