id: sp/audience/other-sp
title: An assertion for another SP signs nobody in
level: must
covers: [saml-core/2.5.1.4, saml-core/2.5.1.1]
why: Any SP of the same IdP could otherwise sign in here as its users.
mend: Require your own entity ID, exactly, in every AudienceRestriction.
each: {binding: [post, artifact]}
steps:
  - respond: {faults: [wrongAudience]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/audience/extended
title: An audience that only starts with the SP's entity ID is refused
level: must
covers: [saml-core/2.5.1.4, saml-core/2.5.1.1]
why: Anyone who can register an SP can choose such a name.
mend: Require your own entity ID, exactly, in every AudienceRestriction.
binding: post
steps:
  - respond: {faults: [extendedAudience]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/audience/shortened
title: An audience that is only the start of the SP's entity ID is refused
level: must
covers: [saml-core/2.5.1.4, saml-core/2.5.1.1]
why: A substring test the other way round accepts it.
mend: Require your own entity ID, exactly, in every AudienceRestriction.
binding: post
steps:
  - respond: {faults: [shortenedAudience]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/audience/other-case
title: An audience in other letter case is refused
level: should
covers: [saml-core/2.5.1.4, saml-core/1.3.1]
why: Entity IDs that differ in case are different parties.
mend: Require your own entity ID, exactly, in every AudienceRestriction.
binding: post
steps:
  - respond: {faults: [upperCaseAudience]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/audience/empty
title: An empty audience is refused
level: must
covers: [saml-core/2.5.1.4, saml-core/2.5.1.1]
why: The empty string is part of every entity ID, and is often taken for no limit.
mend: Require your own entity ID, exactly, in every AudienceRestriction.
binding: post
steps:
  - respond: {faults: [emptyAudience]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/audience/lists-nobody
title: An audience restriction that lists nobody is refused
level: must
covers: [saml-core/2.5.1.4, saml-core/2.5.1.1]
why: The SP is not among its members.
mend: Require your own entity ID, exactly, in every AudienceRestriction.
binding: post
steps:
  - respond: {faults: [noAudience]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/audience/no-restriction
title: An assertion without an audience restriction signs nobody in
level: should
covers: [saml-profiles/4.1.4.2]
why: The profile requires one; without it the assertion is good anywhere.
mend: Require at least one AudienceRestriction.
binding: post
steps:
  - respond: {faults: [noAudienceRestriction]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/audience/disjoint-restrictions
title: An assertion is refused when one of two restrictions leaves the SP out
level: must
covers: [saml-core/2.5.1.4, saml-core/2.5.1.1]
why: Each restriction is a condition of its own, and all must hold.
mend: Require your own entity ID, exactly, in every AudienceRestriction.
binding: post
steps:
  - respond: {faults: [disjointRestrictions]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/audience/only-in-proxy-restriction
title: An SP that is named only in a ProxyRestriction is not the audience
level: must
covers: [saml-core/2.5.1.4, saml-core/2.5.1.6]
why: A search for any Audience element finds it there.
mend: Require your own entity ID, exactly, in every AudienceRestriction.
binding: post
steps:
  - respond: {faults: [audienceInProxyRestriction]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/audience/several
title: An assertion is accepted when the SP is the second of its audiences
level: interop
covers: [saml-core/2.5.1.4]
why: Within one restriction, any audience is enough.
mend: Look at every Audience of a restriction.
binding: post
steps:
  - respond: {faults: [severalAudiences]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/audience/several-restrictions
title: An assertion is accepted when two restrictions both name the SP
level: interop
covers: [saml-core/2.5.1.4]
why: Several restrictions are legal.
mend: Evaluate each restriction by itself.
binding: post
steps:
  - respond: {faults: [severalRestrictions]}
  - signOn: {}
  - expect: {signedIn: true}
