id: idp/assertion/signed
title: An assertion that the browser carries is protected by a signature
level: must
covers: [saml-profiles/4.1.4.5]
why: Anybody can write an unsigned one.
mend: Sign the assertion, the Response or both.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [response.signed]}
---
id: idp/assertion/bearer
title: The subject has a bearer confirmation
level: must
covers: [saml-profiles/4.1.4.2]
why: An SP accepts no other kind from a browser.
mend: Add a SubjectConfirmation with the bearer method.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [assertion.bearer]}
---
id: idp/assertion/recipient
title: Recipient is the assertion consumer URL
level: must
covers: [saml-profiles/4.1.4.2]
why: It is the signed proof of where the assertion was meant to go.
mend: Set Recipient to the URL to which the response is sent.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [assertion.recipient]}
---
id: idp/assertion/delivery-window
title: The confirmation has an expiry that lies ahead
level: must
covers: [saml-profiles/4.1.4.2]
why: Without one, a stolen assertion works for ever.
mend: Set NotOnOrAfter on SubjectConfirmationData.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [assertion.delivery-window]}
---
id: idp/assertion/no-not-before
title: The bearer confirmation has no NotBefore
level: must
covers: [saml-profiles/4.1.4.2]
why: Strict SPs refuse it there.
mend: Keep NotBefore on Conditions alone.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [assertion.no-not-before]}
---
id: idp/assertion/in-response-to
title: The confirmation names the request that it answers
level: must
covers: [saml-profiles/4.1.4.2]
why: Where only the assertion is signed, it is the only copy that an SP can trust.
mend: Copy the request's ID into SubjectConfirmationData.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [assertion.in-response-to]}
---
id: idp/assertion/short-lived
title: An assertion can be delivered for minutes, not hours
level: interop
covers: [saml-profiles/4.1.4.2]
why: The SP has to remember its ID, and a thief can use it, for that long.
mend: Let the confirmation expire within about five minutes.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [assertion.short-lived]}
---
id: idp/assertion/audience
title: The audience is the SP that asked
level: must
covers: [saml-profiles/4.1.4.2, saml-core/3.4.1.4]
why: Without it, one SP can use a user's assertion at another.
mend: Add an AudienceRestriction with the SP's entity ID.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [assertion.audience]}
---
id: idp/assertion/valid-now
title: An assertion is valid when it arrives
level: must
covers: [saml-core/2.5.1.2]
why: An SP refuses one that has expired or does not hold yet.
mend: Set NotBefore to now or a little earlier, and NotOnOrAfter a few minutes ahead.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [assertion.valid-now, assertion.time-order]}
---
id: idp/assertion/conditions
title: An assertion has only standard conditions, none repeated
level: interop
covers: [saml-core/2.5.1]
why: An SP has to refuse a condition that it does not understand.
mend: Send custom conditions only to SPs that agreed to them.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [assertion.conditions-once, assertion.conditions-known]}
---
id: idp/assertion/authn-statement
title: An assertion says when and how the user logged in
level: must
covers: [saml-profiles/4.1.4.2, saml-core/2.7.2]
why: Without that statement it proves no login.
mend: Add an AuthnStatement with AuthnInstant and an AuthnContextClassRef.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [response.authn-statement, authn.instant, authn.context]}
---
id: idp/assertion/authn-instant-kept
title: AuthnInstant stays the time of the login while a session is reused
level: must
covers: [saml-core/2.7.2]
why: An SP that limits the age of a login is deceived by a time that moves.
mend: Store the time of the login in the session.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - advance: 1100ms
  - request: {}
  - login: alice
  - expect:
      anyOf:
        - {asserted: true, sameAuthnInstant: true}
        - {asserted: true, loginShown: true}
---
id: idp/assertion/session-index
title: An IdP that offers logout gives a SessionIndex
level: must
covers: [saml-profiles/4.1.4.2]
why: The SP needs it to name the session that ends.
mend: Set SessionIndex on the AuthnStatement.
needs: [logout]
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [authn.session-index]}
---
id: idp/assertion/attribute-names
title: Attribute names fit their NameFormat
level: must
covers: [saml-core/8.2]
why: An SP looks an attribute up by both.
mend: Use a URI with the uri format, and an XML name with the basic format.
needs: [attributes]
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [attribute.name]}
---
id: idp/assertion/validity-default
title: An assertion holds for 60 seconds, with 30 seconds of skew on each side
level: vendor
covers: [sso.validity]
why: Partners plan their clocks by it.
mend: Set NotBefore to issue time minus skew, and NotOnOrAfter to issue time plus validity plus skew.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, validity: 2m}
---
id: idp/assertion/validity-set
title: The partnership's validity and skew set an assertion's lifetime
level: vendor
covers: [sso.validity]
why: Slow or drifting partners need more.
mend: Use the partnership's values.
setup:
  partnership: {sso: {skew: 10s}, assertion: {validity: 5m}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, validity: 5m20s}
---
id: idp/assertion/content
title: The engine's response names the user, has their attributes and breaks no rule
level: vendor
covers: [sso.sp-initiated]
why: It is the reference that others are compared with.
mend: Mend the rule that the report names.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, conforms: true, nameID: "{alice}", nameIDFormat: emailAddress, attributes: {mail: ["{alice}"]}}
