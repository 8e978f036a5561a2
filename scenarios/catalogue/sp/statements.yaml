id: sp/statements/no-authn-statement
title: An assertion with attributes alone signs nobody in
level: should
covers: [saml-profiles/4.1.4.2]
why: It describes a user, and does not say that they logged in.
mend: Require an AuthnStatement.
binding: post
steps:
  - respond: {faults: [noAuthnStatement]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/statements/no-authn-instant
title: An authentication statement without AuthnInstant signs nobody in
level: should
covers: [saml-core/2.7.2]
why: It is required, and without it a forced login cannot be checked.
mend: Refuse a message that lacks a required attribute.
binding: post
steps:
  - respond: {faults: [noAuthnInstant]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/statements/no-authn-context
title: An authentication statement without a context signs nobody in
level: should
covers: [saml-core/2.7.2]
why: It is required, and without it the strength of the login is unknown.
mend: Require AuthnContext.
binding: post
steps:
  - respond: {faults: [noAuthnContext]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/statements/ended-session
title: An assertion whose SessionNotOnOrAfter has passed opens no session
level: should
covers: [saml-profiles/4.1.4.3]
why: The IdP has set the end of the session, and it is over.
mend: End the session at SessionNotOnOrAfter.
binding: post
steps:
  - respond: {faults: [endedSession]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/statements/session-limit
title: An assertion whose session ends in eight hours is accepted
level: interop
covers: [saml-core/2.7.2]
why: Many IdPs send SessionNotOnOrAfter.
mend: Use it as the end of the session.
binding: post
steps:
  - respond: {sessionFor: 8h}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/statements/earlier-login
title: An assertion about a login an hour ago is accepted
level: interop
covers: [saml-core/2.7.2]
why: "That is what single sign-on is: the SP did not ask for a fresh login."
mend: Judge freshness by IssueInstant, and AuthnInstant only after ForceAuthn.
binding: post
steps:
  - respond: {authnAge: 1h}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/statements/no-session-index
title: An assertion without a SessionIndex is accepted
level: interop
covers: [saml-core/2.7.2]
why: An IdP without single logout need not send one.
mend: Treat SessionIndex as optional.
binding: post
steps:
  - respond: {faults: [noSessionIndex]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/statements/two-authn-statements
title: An assertion with two authentication statements is accepted
level: interop
covers: [saml-profiles/4.1.4.2]
why: The profile asks for at least one, not for exactly one.
mend: Use the first that meets your needs.
binding: post
steps:
  - respond: {faults: [twoAuthnStatements]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/statements/subject-locality
title: An assertion with a SubjectLocality is accepted
level: interop
covers: [saml-core/2.7.2.1]
why: It is advisory, and behind a proxy it is not the address that the SP sees.
mend: Pass over SubjectLocality.
binding: post
steps:
  - respond: {faults: [subjectLocality]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/statements/authenticating-authority
title: A context with an AuthenticatingAuthority is accepted
level: interop
covers: [saml-core/2.7.2.2]
why: Brokers name the IdP behind them there.
mend: Do not take it for the Issuer or for the class.
binding: post
steps:
  - respond: {faults: [authenticatingAuthority]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/statements/context-declaration
title: A context with a declaration and no class is accepted
level: interop
covers: [saml-core/2.7.2.2]
why: Either may stand alone.
mend: Treat AuthnContextClassRef as optional where you asked for no class.
binding: post
steps:
  - respond: {faults: [contextDeclaration]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/statements/advice
title: An assertion with Advice is accepted
level: interop
covers: [saml-core/2.6.1]
why: Advice may always be ignored.
mend: Pass over Advice.
binding: post
steps:
  - respond: {faults: [advice]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/statements/two-assertions
title: A response with a second signed assertion for the attributes is accepted
level: interop
covers: [saml-profiles/4.1.4.2]
why: The profile allows several assertions about one user.
mend: Verify each assertion, and merge those with the same subject.
binding: post
steps:
  - respond: {faults: [twoAssertions]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/statements/attributes-first
title: Statements are accepted in any order
level: interop
covers: [saml-core/2.3.3]
why: Entra ID and AD FS put the attributes first.
mend: Find statements by name, not by position.
binding: post
steps:
  - respond: {faults: [attributesFirst]}
  - signOn: {}
  - expect: {signedIn: true}
