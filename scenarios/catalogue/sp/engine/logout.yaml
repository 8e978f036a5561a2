id: sp/single-logout/from-engine
title: Logout that starts at the engine ends both sessions, by each binding
level: vendor
covers: [logout.single]
each: {via: [redirect, post, soap]}
steps:
  - signOn: {}
  - logout: {from: sp, via: $via}
  - expect: {signedIn: false, received: {kind: LogoutRequest, binding: $via}, conforms: true, noText: [PartialLogout]}
  - signOn: {}
  - expect: {loginShown: true}
---
id: sp/single-logout/from-partner
title: Logout that starts at the IdP ends the session and is answered, by each binding
level: vendor
covers: [logout.single]
each: {via: [redirect, post, soap]}
steps:
  - signOn: {}
  - expect: {user: alice}
  - logout: {from: idp, via: $via}
  - expect: {signedIn: false, received: {kind: LogoutResponse, binding: $via, status: success}, conforms: true}
---
id: sp/single-logout/partner-fails
title: Where the IdP answers with an error, the session ends all the same and the page says PartialLogout
level: vendor
covers: [logout.single]
each: {via: [redirect, soap]}
steps:
  - signOn: {}
  - respond: {status: Responder}
  - logout: {from: sp, via: $via}
  - expect: {signedIn: false, text: [PartialLogout]}
---
id: sp/single-logout/back-channel-hangs
title: A partner whose back channel hangs costs a bounded wait
level: vendor
covers: [logout.single]
setup: {engine: {limits: {backChannelTime: 300ms}}}
steps:
  - signOn: {}
  - respond: {backChannel: {hang: true}}
  - logout: {from: sp, via: soap}
  - expect: {signedIn: false, text: [PartialLogout]}
---
id: sp/single-logout/clears-delivery
title: Logout takes away what was delivered to the application
level: vendor
covers: [logout.single, deliver.modes]
each: {mode: [cookies, openFormat]}
setup: {partnership: {application: {delivery: $mode}}}
steps:
  - signOn: {}
  - logout: {from: sp}
  - open: "{app}/"
  - expect: {signedIn: false, application: {counts: {givenName: 0}}}
