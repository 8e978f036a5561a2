id: idp/nameid/present
title: The subject has a NameID
level: interop
covers: [saml-core/2.4.1]
why: Most SPs find the user by it, and logout needs it.
mend: Send one, if only a transient one.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [nameid.present]}
---
id: idp/nameid/syntax
title: A NameID fits its format
level: must
covers: [saml-core/8.3]
why: An SP that is told it has an e-mail address treats it as one.
mend: Use the unspecified format for anything else, and keep opaque identifiers to 256 characters.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [nameid.email, nameid.length]}
---
id: idp/nameid/unspecified
title: A request for the unspecified format takes any identifier
level: interop
covers: [saml-core/3.4.1.1]
why: Many SPs send it by default.
mend: Treat it like a request with no format.
steps:
  - request: {nameIDPolicy: {format: unspecified, allowCreate: true}}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/nameid/policy-without-format
title: A NameIDPolicy with no Format takes any identifier
level: interop
covers: [saml-core/3.4.1.1]
why: Shibboleth sends it by default.
mend: Use your default format.
steps:
  - request: {nameIDPolicy: {allowCreate: true}}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/nameid/email
title: A request for an e-mail address gets that format or an error
level: must
covers: [saml-core/3.4.1.1]
why: The SP would take any other value for an address.
mend: Honour the format, or answer InvalidNameIDPolicy.
steps:
  - request: {nameIDPolicy: {format: emailAddress}}
  - login: alice
  - expect:
      anyOf:
        - {asserted: false}
        - {holds: [nameid.policy]}
---
id: idp/nameid/unknown-format
title: A request for an unknown format gets an error Response
level: must
covers: [saml-core/3.4.1.1]
why: The IdP cannot have met the request, and the SP has to learn that.
mend: Answer InvalidNameIDPolicy.
steps:
  - request: {nameIDPolicy: {format: "urn:example:no-such-format"}}
  - login: alice
  - expect: {status: error, asserted: false}
---
id: idp/nameid/encrypted
title: A request for an encrypted identifier gets one or an error
level: must
covers: [saml-core/3.4.1.1]
why: The SP asked that the browser not see it.
mend: Send an EncryptedID, or answer InvalidNameIDPolicy.
steps:
  - request: {nameIDPolicy: {format: encrypted, allowCreate: true}}
  - login: alice
  - expect:
      anyOf:
        - {asserted: false}
        - {holds: [nameid.policy]}
---
id: idp/nameid/foreign-qualifier
title: A request for another namespace gets that SPNameQualifier or an error
level: must
covers: [saml-core/3.4.1.1]
why: The SP would store the identifier under the wrong name.
mend: Answer InvalidNameIDPolicy unless the SP belongs to that affiliation.
needs: [persistent-id]
steps:
  - request: {nameIDPolicy: {format: persistent, allowCreate: true, spNameQualifier: "urn:example:affiliation"}}
  - login: alice
  - expect:
      anyOf:
        - {asserted: false}
        - {holds: [nameid.policy]}
---
id: idp/nameid/persistent-stable
title: A persistent identifier stays the same across sessions
level: must
covers: [saml-core/8.3.7, provision.allow-create]
why: The SP links its account to it.
mend: Store it, or derive it from the user and the SP.
needs: [persistent-id]
each: {binding: [post, artifact]}
steps:
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
  - login: alice
  - expect: {signedIn: true, nameIDFormat: persistent}
  - browser: second
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
  - login: alice
  - expect: {signedIn: true, sameNameID: true}
---
id: idp/nameid/persistent-opaque
title: A persistent identifier does not give the user's name away
level: must
covers: [saml-core/8.3.7]
why: It is meant to be a pseudonym.
mend: Make it from random bytes or a keyed hash.
needs: [persistent-id]
steps:
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
  - login: alice
  - expect: {signedIn: true, nameIDFormat: persistent, holds: [nameid.opaque]}
---
id: idp/nameid/persistent-pairwise
title: Two SPs get different persistent identifiers for one user
level: should
covers: [saml-core/8.3.7]
why: A shared one lets them combine what they know.
mend: Make one for each pair of user and SP.
needs: [persistent-id]
steps:
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
  - login: alice
  - expect: {signedIn: true}
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
    sp: second
  - login: alice
  - expect: {asserted: true, nameIDFormat: persistent, sameNameID: false}
    sp: second
---
id: idp/nameid/persistent-qualifiers
title: The qualifiers of a persistent identifier name the IdP and the SP
level: should
covers: [saml-core/8.3.7]
why: The SP stores them with the value.
mend: Set them to the two entity IDs, or leave them out.
needs: [persistent-id]
steps:
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
  - login: alice
  - expect: {nameIDFormat: persistent, holds: [nameid.qualifiers]}
---
id: idp/nameid/transient-changes
title: A transient identifier differs from session to session
level: must
covers: [saml-core/8.3.8, saml-core/1.3.4]
why: One that stays lets the SP track the user.
mend: Make a random one for each session.
needs: [transient-id]
steps:
  - request: {nameIDPolicy: {format: transient}}
  - login: alice
  - expect: {signedIn: true, nameIDFormat: transient}
  - browser: second
  - request: {nameIDPolicy: {format: transient}}
  - login: alice
  - expect: {signedIn: true, sameNameID: false}
---
id: idp/nameid/create-kept
title: A persistent identifier that was made is kept across a restart, and then needs no AllowCreate
level: vendor
covers: [provision.allow-create]
why: The SP's account is linked to it.
mend: Store it before sending it.
each: {binding: [post, artifact]}
setup:
  partnership: {sso: {allowCreate: true}}
steps:
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
  - login: alice
  - expect: {signedIn: true, nameIDFormat: persistent, holds: [nameid.opaque]}
  - engine: restart
  - browser: second
  - request: {nameIDPolicy: {format: persistent, allowCreate: false}}
  - login: alice
  - expect: {signedIn: true, sameNameID: true}
---
id: idp/nameid/create-off-at-sp
title: Without AllowCreate in the request, a user with no persistent identifier gets InvalidNameIDPolicy
level: vendor
covers: [provision.allow-create]
why: Both sides have to agree to a new link.
mend: Make none unless the request allows it.
each: {binding: [post, artifact]}
setup:
  partnership: {sso: {allowCreate: true}}
steps:
  - request: {nameIDPolicy: {format: persistent, allowCreate: false}}
  - login: alice
  - expect: {status: error, subStatus: InvalidNameIDPolicy, asserted: false}
---
id: idp/nameid/create-off-at-idp
title: Without Allow/Create in the partnership, a user with no persistent identifier gets InvalidNameIDPolicy
level: vendor
covers: [provision.allow-create]
why: Both sides have to agree to a new link.
mend: Make none unless the partnership allows it.
each: {binding: [post, artifact]}
setup:
  partnership: {sso: {allowCreate: false}}
steps:
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
  - login: alice
  - expect: {status: error, subStatus: InvalidNameIDPolicy, asserted: false}
---
id: idp/nameid/create-per-user
title: Two users get different persistent identifiers
level: vendor
covers: [provision.allow-create]
why: A shared one would merge their accounts.
mend: Key it by user and SP.
setup:
  partnership: {sso: {allowCreate: true}}
steps:
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
  - login: alice
  - expect: {signedIn: true}
  - browser: second
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
  - login: bob
  - expect: {asserted: true, nameIDFormat: persistent, sameNameID: false}
---
id: idp/nameid/user-has-none
title: For a user whose NameID would be missing or empty, a request gets InvalidNameIDPolicy and a link gets 403
level: vendor
covers: [sso.idp-initiated, sso.sp-initiated]
each: {user: [alice, bob]}
setup:
  engine:
    users:
      - {name: alice, password: alice}
      - {name: bob, password: bob, attributes: {mail: [""]}}
steps:
  - signOn: {user: $user}
  - expect: {asserted: false, subStatus: InvalidNameIDPolicy}
  - signOn: {unsolicited: true}
  - expect: {httpStatus: 403, answered: false, text: [has no mail]}
