id: sp/replay/same-response
title: A response that was accepted once signs nobody in at a second browser
level: must
covers: [saml-profiles/4.1.4.5, sso.validity]
why: Responses stay in browser histories, proxies and logs.
mend: Remember the ID of each accepted assertion until it expires, on every node, and refuse it the second time.
each: {binding: [post, artifact]}
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - browser: other
  - deliver: last
  - expect: {signedIn: false}
---
id: sp/replay/during-new-sign-on
title: A used response is refused as the answer to a new request
level: must
covers: [saml-profiles/4.1.4.5]
why: The second browser then has a pending sign-on, so a missing cookie is no defence.
mend: Remember the ID of each accepted assertion until it expires, on every node, and refuse it the second time.
binding: post
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - browser: other
  - respond: {faults: [replayed]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/replay/unsolicited
title: An unsolicited response works once
level: must
covers: [saml-profiles/4.1.4.5]
why: There is no request to use up, so only a record of assertions can stop it.
mend: Remember the ID of each accepted assertion until it expires, on every node, and refuse it the second time.
binding: post
steps:
  - signOn: {unsolicited: true}
  - expect: {signedIn: true}
  - browser: other
  - deliver: last
  - expect: {signedIn: false}
---
id: sp/replay/in-new-response
title: A used assertion is refused inside a new response
level: must
covers: [saml-profiles/4.1.4.5]
why: Anyone can wrap a signed assertion anew, so remembering response IDs is not enough.
mend: Remember the ID of each accepted assertion until it expires, on every node, and refuse it the second time.
binding: post
steps:
  - respond: {sign: assertion}
  - signOn: {unsolicited: true}
  - expect: {signedIn: true}
  - browser: other
  - respond: {sign: assertion, faults: [replayedAssertion]}
  - signOn: {unsolicited: true}
  - expect: {signedIn: false}
---
id: sp/replay/after-another
title: A used response is still refused after a later sign-on
level: must
covers: [saml-profiles/4.1.4.5]
why: A record of only the newest assertion forgets too soon.
mend: Remember the ID of each accepted assertion until it expires, on every node, and refuse it the second time.
binding: post
steps:
  - signOn: {unsolicited: true}
  - expect: {signedIn: true}
  - browser: second
  - signOn: {unsolicited: true}
  - expect: {signedIn: true}
  - browser: third
  - deliver: first
  - expect: {signedIn: false}
---
id: sp/replay/reused-id
title: A fresh assertion with a used ID is refused
level: should
covers: [saml-profiles/4.1.4.5, saml-core/1.3.4]
why: The profile asks for a record of IDs; a record of whole messages misses one that differs by a byte.
mend: Remember the ID of each accepted assertion until it expires, on every node, and refuse it the second time.
binding: post
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - browser: other
  - respond: {faults: [reusedAssertionID]}
  - signOn: {}
  - expect: {signedIn: false}
