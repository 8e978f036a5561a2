id: sp/conditions/expired
title: A response that expired an hour ago signs nobody in
level: must
covers: [saml-core/2.5.1.2, saml-profiles/4.1.4.3, sso.validity]
why: A stolen assertion would otherwise work for ever.
mend: Compare NotBefore and NotOnOrAfter with the clock, and allow a few minutes of skew at most.
each: {binding: [post, artifact]}
steps:
  - respond: {faults: [expired]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/expired-conditions
title: An assertion whose conditions have ended signs nobody in, though its confirmation holds
level: must
covers: [saml-core/2.5.1.1, saml-core/2.5.1.2]
why: Each of the two limits ends the assertion by itself.
mend: Compare NotBefore and NotOnOrAfter with the clock, and allow a few minutes of skew at most.
binding: post
steps:
  - respond: {faults: [expiredConditions]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/just-expired
title: A response that expired ten minutes ago signs nobody in
level: should
covers: [saml2int/SDP-G01]
why: An allowance for skew of more than five minutes lengthens every assertion's life.
mend: Compare NotBefore and NotOnOrAfter with the clock, and allow a few minutes of skew at most.
binding: post
steps:
  - respond: {shift: -11m, validFor: 1m}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/future-conditions
title: An assertion whose conditions begin in an hour signs nobody in
level: must
covers: [saml-core/2.5.1.1, saml-core/2.5.1.2]
why: It is not valid yet, however fresh it is.
mend: Compare NotBefore and NotOnOrAfter with the clock, and allow a few minutes of skew at most.
binding: post
steps:
  - respond: {faults: [futureConditions]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/not-yet-valid
title: A response from a clock that is an hour ahead signs nobody in
level: must
covers: [saml-core/2.5.1.2]
why: Judging times against the message's own IssueInstant finds nothing wrong.
mend: Compare NotBefore and NotOnOrAfter with the clock, and allow a few minutes of skew at most.
binding: post
steps:
  - respond: {faults: [notYetValid]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/expired-behind-offset
title: An expired response is refused though its zone offset makes the digits look current
level: must
covers: [saml-core/2.5.1.2, saml-core/1.3.3]
why: Code that cuts the offset off reads a time five hours late.
mend: Parse the offset, or refuse it.
binding: post
steps:
  - respond: {shift: -5h, faults: [zoneOffsets]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/malformed-expiry
title: Conditions whose NotOnOrAfter is no time sign nobody in
level: must
covers: [saml-core/2.5.1.1]
why: A condition that cannot be evaluated makes the assertion unusable.
mend: Refuse a time that you cannot read.
binding: post
steps:
  - respond: {faults: [malformedExpiry]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/malformed-not-before
title: Conditions whose NotBefore is no time sign nobody in
level: must
covers: [saml-core/2.5.1.1]
why: A failed parse often yields the year 1 or 1970, which always lies in the past.
mend: Refuse a time that you cannot read.
binding: post
steps:
  - respond: {faults: [malformedNotBefore]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/unknown-condition
title: An assertion with a condition that the SP does not know signs nobody in
level: must
covers: [saml-core/2.5.1.1]
why: The IdP set a limit that the SP cannot keep.
mend: Refuse every child of Conditions that you do not evaluate.
binding: post
steps:
  - respond: {faults: [unknownCondition]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/two-conditions
title: An assertion with a second, expired Conditions element signs nobody in
level: should
covers: [saml-core/2.3.3, saml-core/2.5.1.1]
why: The schema allows one; reading only the first drops a limit.
mend: Refuse an assertion with more than one.
binding: post
steps:
  - respond: {faults: [twoConditions]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/no-conditions
title: An assertion without Conditions signs nobody in
level: should
covers: [saml-profiles/4.1.4.2]
why: It has no audience, so it may have been meant for any SP.
mend: Require Conditions with an audience restriction.
binding: post
steps:
  - respond: {faults: [noConditions]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/conditions/no-not-before
title: Conditions without NotBefore are accepted
level: interop
covers: [saml-core/2.5.1.2]
why: NotBefore is optional.
mend: Check each limit only where it is present.
binding: post
steps:
  - respond: {faults: [noNotBefore]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/conditions/no-conditions-expiry
title: Conditions without NotOnOrAfter are accepted
level: interop
covers: [saml-core/2.5.1.2]
why: It is optional there; the bearer confirmation limits the assertion.
mend: Check each limit only where it is present.
binding: post
steps:
  - respond: {faults: [noConditionsExpiry]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/conditions/clock-ahead
title: A response from a clock that is 20 seconds ahead is accepted
level: interop
covers: [saml2int/SDP-G01, saml-profiles/4.1.4.3]
why: Clocks differ, so an IssueInstant can lie in the future.
mend: Allow for skew in both directions.
binding: post
steps:
  - respond: {shift: 20s}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/conditions/long-validity
title: An assertion that holds for an hour is accepted
level: interop
covers: [saml-core/2.5.1.2]
why: Entra ID and AD FS issue conditions that long.
mend: Do not cap the validity; limit the age of the response if you must.
binding: post
steps:
  - respond: {validFor: 1h}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/conditions/one-time-use
title: An assertion with OneTimeUse is accepted the first time
level: interop
covers: [saml-core/2.5.1.5]
why: Some IdPs add it to every assertion.
mend: Count OneTimeUse as understood; your replay check keeps it.
binding: post
steps:
  - respond: {faults: [oneTimeUse]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/conditions/proxy-restriction
title: An assertion with a ProxyRestriction is accepted
level: interop
covers: [saml-core/2.5.1.6]
why: It limits only those who issue assertions in turn.
mend: Count ProxyRestriction as understood.
binding: post
steps:
  - respond: {faults: [proxyRestriction]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/conditions/whole-seconds
title: Times without a fraction are accepted
level: interop
covers: [saml-core/1.3.3]
why: Many IdPs write whole seconds.
mend: Read times with a full xs:dateTime parser.
binding: post
steps:
  - respond: {faults: [wholeSeconds]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/conditions/long-fractions
title: Times with twelve fractional digits are accepted
level: interop
covers: [saml-core/1.3.3]
why: .NET writes seven digits and Go nine; the type sets no limit.
mend: Read times with a full xs:dateTime parser.
binding: post
steps:
  - respond: {faults: [longFractions]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/conditions/zone-offsets
title: Times with a zone offset are read correctly
level: interop
covers: [saml-core/1.3.3]
why: SAML asks for UTC, but some IdPs write local time with its offset.
mend: Read times with a full xs:dateTime parser.
binding: post
steps:
  - respond: {faults: [zoneOffsets]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/conditions/no-zones
title: Times without a zone are read as UTC
level: interop
covers: [saml-core/1.3.3]
why: SAML itself says that times have no zone component.
mend: Take a missing zone to be UTC, never local time.
binding: post
steps:
  - respond: {faults: [noZones]}
  - signOn: {}
  - expect: {signedIn: true}
