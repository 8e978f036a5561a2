id: idp/request/unknown-issuer
title: A request from an unknown SP gets no assertion
level: must
covers: [saml-profiles/4.1.4.1]
why: Nothing shows that the URL in it belongs to that SP.
mend: Answer only SPs that are registered.
steps:
  - request: {faults: [wrongIssuer]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/issuer-case
title: An entity ID in another case is another entity
level: must
covers: [saml-core/1.3.1, saml-profiles/4.1.4.1]
why: SAML compares names exactly.
mend: Look the issuer up case-sensitively.
steps:
  - request: {faults: [upperCaseIssuer]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/no-issuer
title: A request with no Issuer gets no assertion
level: should
covers: [saml-profiles/4.1.4.1]
why: The profile requires it, and without it the audience is a guess.
mend: Refuse the request.
steps:
  - request: {faults: [noIssuer]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/wrong-destination
title: A request addressed to another site gets no assertion
level: must
covers: [saml-core/3.2.1]
why: It was meant for another IdP.
mend: Compare Destination with the URL at which the request arrived.
each: {via: [redirect, post]}
steps:
  - request: {via: $via, faults: [wrongDestination]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/version-too-high
title: A request of version 3.0 gets no assertion
level: must
covers: [saml-core/4.1.3.1]
why: Its parts may mean something else.
mend: Answer VersionMismatch.
steps:
  - request: {faults: [version3]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/version-too-low
title: A request of version 1.0 gets no SAML 2.0 assertion
level: must
covers: [saml-core/4.1.3.1]
why: A response may not have a higher version than its request.
mend: Refuse the request.
steps:
  - request: {faults: [version1]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/no-id
title: A request with no ID gets no assertion
level: should
covers: [saml-core/3.2.1]
why: The answer would be an unsolicited response that nobody configured.
mend: Refuse the request.
steps:
  - request: {faults: [noID]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/no-issue-instant
title: A request with no IssueInstant gets no assertion
level: should
covers: [saml-core/3.2.1]
why: The schema requires it, and without it a request never ages.
mend: Refuse the request.
steps:
  - request: {faults: [noIssueInstant]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/wrong-namespace
title: An AuthnRequest element in a foreign namespace gets no assertion
level: should
covers: [saml-core/3.1]
why: A parser that goes by local names can be made to read what a verifier did not.
mend: Match elements by namespace URI.
steps:
  - request: {faults: [wrongProtocolNamespace]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/truncated
title: A request that is not well-formed XML gets no assertion
level: should
covers: [saml-core/3.2.1]
why: A lenient parser acts on half a request.
mend: Use a strict XML parser.
steps:
  - request: {faults: [truncated]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/doctype
title: A request whose issuer is an entity from a DOCTYPE gets no assertion
level: should
covers: [saml-iip/IIP-G03]
why: A parser that expands entities can be made to read files or fill its memory.
mend: Refuse any DOCTYPE.
steps:
  - request: {faults: [doctype]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/request/other-subject
title: A request about one user gets no assertion about another
level: must
covers: [saml-profiles/4.1.4.1, saml-core/3.4.1.4]
why: An SP that asks for a step-up would credit it to the wrong user.
mend: Compare the request's Subject with the user, and answer with an error if they differ.
steps:
  - request: {subject: somebody-else@example.test}
  - login: alice
  - expect: {asserted: false}
