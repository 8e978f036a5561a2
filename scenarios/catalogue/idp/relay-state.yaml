id: idp/relay-state/returned
title: RelayState comes back unchanged
level: must
covers: [saml-bindings/3.4.3, saml-bindings/3.5.3]
why: The SP finds the user's page by it.
mend: Keep it across the login and send it with the response.
each: {binding: [post, artifact]}
steps:
  - request: {relayState: page-17}
  - login: alice
  - expect: {relayState: page-17}
---
id: idp/relay-state/from-post
title: The RelayState of a POST request comes back
level: must
covers: [saml-bindings/3.5.3]
why: It is in the form there, not in the query.
mend: Read it from the form.
steps:
  - request: {via: post, relayState: page-17}
  - login: alice
  - expect: {relayState: page-17}
---
id: idp/relay-state/url
title: A RelayState with a query and percent escapes comes back unchanged
level: must
covers: [saml-bindings/3.4.3]
why: Decoding or encoding it once too often breaks the SP's deep link.
mend: Decode it once, and treat it as opaque.
each: {binding: [post, artifact]}
steps:
  - request: {relayState: "/a?b=c+d&e=%2F%25#f"}
  - login: alice
  - expect: {relayState: "/a?b=c+d&e=%2F%25#f"}
---
id: idp/relay-state/markup
title: A RelayState with quotes and markup comes back unchanged
level: must
covers: [saml-bindings/3.4.3, saml-bindings/3.5.4]
why: Unescaped, it lets any link run script on the IdP's site.
mend: Escape it for HTML in the form.
steps:
  - request: {relayState: '"><b id=x>&amp;''</b>'}
  - login: alice
  - expect: {relayState: '"><b id=x>&amp;''</b>'}
---
id: idp/relay-state/non-ascii
title: A RelayState with non-ASCII text comes back unchanged
level: interop
covers: [saml-bindings/3.4.3]
why: Page names are not all English.
mend: Use UTF-8 for the query and for the page with the form.
each: {binding: [post, artifact]}
steps:
  - request: {relayState: Zoë-日本語}
  - login: alice
  - expect: {relayState: Zoë-日本語}
---
id: idp/relay-state/eighty-bytes
title: A RelayState of 80 bytes comes back whole
level: must
covers: [saml-bindings/3.4.3]
why: That is the length that the standard allows.
mend: Store at least 80 bytes.
steps:
  - request: {relayState: "01234567890123456789012345678901234567890123456789012345678901234567890123456789"}
  - login: alice
  - expect: {asserted: true, holds: [binding.relay-state]}
---
id: idp/relay-state/long
title: A RelayState of 1,000 bytes comes back whole
level: interop
covers: [saml-bindings/3.4.3, sso.relay-state]
why: Many SPs send a whole URL or a token, past the standard's 80 bytes.
mend: Do not cut or refuse it.
each: {binding: [post, artifact]}
steps:
  - request: {faults: [longRelayState]}
  - login: alice
  - expect: {asserted: true, holds: [binding.relay-state]}
---
id: idp/relay-state/none
title: A request with no RelayState is answered with none
level: interop
covers: [saml-bindings/3.5.3]
why: An SP may take a stray value for the page to go to.
mend: Send RelayState only where the request had one.
steps:
  - request: {relayState: earlier}
  - login: alice
  - expect: {signedIn: true}
  - request: {faults: [noRelayState]}
  - login: alice
  - expect: {asserted: true, relayState: ""}
---
id: idp/relay-state/with-error
title: RelayState comes back with an error too
level: must
covers: [saml-bindings/3.4.3]
why: After a passive request the SP has to return the user to the page.
mend: Send it with every response.
steps:
  - request: {isPassive: true, relayState: page-17}
  - expect: {status: error, relayState: page-17}
