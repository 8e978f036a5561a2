id: idp/logout/three-partners
title: Logout at one of three SPs ends every session and reports plain success
level: vendor
covers: [logout.single]
why: The user believes that they have left every application.
mend: Reach each participant before answering.
each: {via: [redirect, post, soap]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {}
    sp: second
  - login: alice
  - expect: {signedIn: true}
    sp: second
  - request: {}
    sp: third
  - login: alice
  - expect: {signedIn: true}
    sp: third
  - logout: {via: $via}
  - expect: {exchange: logout-response, status: Success, subStatus: none, conforms: true}
  - expect: {signedIn: false}
    sp: second
  - expect: {signedIn: false}
    sp: third
  - request: {}
  - expect: {loginShown: true, asserted: false}
---
id: idp/logout/one-down
title: With one of three SPs down, the other two sessions end and the answer is PartialLogout
level: vendor
covers: [logout.single]
why: One outage must not keep the others open, nor go unreported.
mend: Go on after a failure, and report it.
each: {via: [redirect, post, soap]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {}
    sp: second
  - login: alice
  - expect: {signedIn: true}
    sp: second
  - request: {}
    sp: third
  - login: alice
  - expect: {signedIn: true}
    sp: third
  - answerLogout: down
    sp: second
  - logout: {via: $via}
  - expect: {exchange: logout-response, subStatus: PartialLogout, signedIn: false}
  - expect: {signedIn: false}
    sp: third
  - expect: {signedIn: true}
    sp: second
  - request: {}
  - expect: {loginShown: true, asserted: false}
---
id: idp/logout/one-hangs
title: An SP whose back channel hangs costs a bounded wait and gives PartialLogout
level: vendor
covers: [logout.single]
why: One slow partner must not hold the user.
mend: Give each call a time-out.
setup:
  engine: {limits: {backChannelTime: 2s}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {}
    sp: second
  - login: alice
  - expect: {signedIn: true}
    sp: second
  - request: {}
    sp: third
  - login: alice
  - expect: {signedIn: true}
    sp: third
  - answerLogout: hang
    sp: second
  - logout: {}
  - expect: {exchange: logout-response, subStatus: PartialLogout}
  - expect: {signedIn: false}
    sp: third
---
id: idp/logout/by-each-binding
title: Logout at the IdP reaches an SP by the one binding that it offers
level: vendor
covers: [logout.single]
why: Not every SP has a back channel.
mend: Pick a binding from the SP's metadata.
each: {via: [redirect, post, soap]}
setup:
  mockSP: {logoutBindings: [$via]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {from: idp}
  - expect: {exchange: logout-request, binding: $via, conforms: true, signedIn: false}
  - request: {}
  - expect: {loginShown: true, asserted: false}
---
id: idp/logout/from-idp-partial
title: Logout at the IdP tells the user when an SP fails, and still ends the other sessions
level: vendor
covers: [logout.single]
why: The user has to learn that one application is still open.
mend: Go on after a failure, and show it.
each: {via: [redirect, post, soap]}
setup:
  mockSP: {logoutBindings: [$via]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {}
    sp: second
  - login: alice
  - expect: {signedIn: true}
    sp: second
  - answerLogout: error
  - logout: {from: idp}
  - expect: {text: [PartialLogout, mock-sp], signedIn: true}
  - expect: {signedIn: false}
    sp: second
  - request: {}
  - expect: {loginShown: true, asserted: false}
---
id: idp/logout/qualified-name
title: The IdP's LogoutRequest repeats a persistent identifier with its qualifiers
level: vendor
covers: [logout.single]
why: The SP finds the session by the whole name.
mend: Store the whole NameID with the session.
setup:
  partnership: {sso: {allowCreate: true}}
steps:
  - request: {nameIDPolicy: {format: persistent, allowCreate: true}}
  - login: alice
  - expect: {signedIn: true}
  - logout: {from: idp}
  - expect: {exchange: logout-request, nameIDFormat: persistent, holds: [logout.same-name], signedIn: false}
---
id: idp/logout/expired
title: An expired LogoutRequest ends no session
level: vendor
covers: [logout.single]
why: An old request from the browser's history would log the user out again.
mend: Check NotOnOrAfter.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {faults: [expired]}
  - request: {}
  - expect: {loginShown: false, asserted: true}
