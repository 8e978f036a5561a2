id: idp/sso/request-by-redirect
title: A request by the Redirect binding signs the user in
level: must
covers: [saml-profiles/4.1.3, saml-bindings/3.4.4]
why: It is how nearly every SP starts a sign-on.
mend: Decode the query's SAMLRequest with base64 and raw DEFLATE, and answer it.
each: {binding: [post, artifact]}
steps:
  - request: {via: redirect}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/sso/request-by-post
title: A request by the POST binding signs the user in
level: must
covers: [saml-profiles/4.1.3, saml-bindings/3.5.4]
why: The metadata offers this binding, so SPs will use it.
mend: Decode the form's SAMLRequest with base64 alone, and keep it across the login.
each: {binding: [post, artifact]}
steps:
  - request: {via: post}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/sso/needs-login
title: A visitor who has not logged in gets no assertion
level: must
covers: [saml-profiles/4.1.3.4]
why: An assertion without a login lets anybody in.
mend: Establish who the user is before answering.
steps:
  - request: {}
  - expect: {asserted: false, loginShown: true}
---
id: idp/sso/right-user
title: Two users in two browsers get different identifiers
level: must
covers: [saml-core/3.4.1.4]
why: A cached or shared session would sign one user in as another.
mend: Build each assertion from the session of the browser that asked.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - browser: second
  - request: {}
  - login: bob
  - expect: {signedIn: true, sameNameID: false}
---
id: idp/sso/session-per-browser
title: One browser's login does not sign another browser in
level: must
covers: [saml-profiles/4.1.3.4]
why: A session that is tied to an address or to the SP serves strangers too.
mend: Tie the session to a cookie.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - browser: second
  - request: {}
  - expect: {asserted: false, loginShown: true}
---
id: idp/sso/session-reused
title: A second sign-on shows no login page
level: interop
covers: [saml-profiles/4.1.3.4, sso.session-reused]
why: Logging in once is the point of single sign-on.
mend: Keep a session at the IdP and answer from it.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {}
  - expect: {asserted: true, loginShown: false}
---
id: idp/sso/session-shared
title: A sign-on to a second SP shows no login page
level: interop
covers: [saml-profiles/4.1.3.4, sso.session-reused]
why: Users expect one login to serve every application.
mend: Keep one session for the browser, not one for each SP.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {}
    sp: second
  - expect: {asserted: true, loginShown: false, holds: [assertion.audience]}
    sp: second
---
id: idp/sso/session-by-post
title: A request by POST finds the user's session
level: interop
covers: [saml-bindings/3.5]
why: A cross-site POST carries no SameSite=Lax cookie, so the user would log in again each time.
mend: Redirect to your own site before reading the session cookie, or set SameSite=None.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {via: post}
  - expect: {asserted: true, loginShown: false}
---
id: idp/sso/abandoned-request
title: After an abandoned login, the next request is the one that is answered
level: interop
covers: [saml-core/3.2.2]
why: Users go back and try again, and the SP then waits for the newer request.
mend: Carry the request with the login page, or replace the stored one.
steps:
  - request: {relayState: first}
  - request: {relayState: second}
  - login: alice
  - expect: {signedIn: true, relayState: second}
---
id: idp/sso/unsolicited
title: An unsolicited response answers no request
level: must
covers: [saml-profiles/4.1.5]
why: An SP refuses a response whose InResponseTo it never sent.
mend: Leave InResponseTo out of both the Response and the confirmation.
steps:
  - signOn: {unsolicited: true}
  - expect: {signedIn: true, solicited: false, holds: [message.in-response-to, assertion.in-response-to]}
---
id: idp/sso/session-ends
title: A session that has outlived its lifetime needs a new login
level: vendor
covers: [sso.session-reused]
why: A forgotten browser must not stay signed in for ever.
mend: Check the session's expiry on each request.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - advance: 9h
  - request: {}
  - expect: {loginShown: true, asserted: false}
---
id: idp/sso/slow-login
title: A login that takes five minutes still answers the request
level: vendor
covers: [sso.sp-initiated]
why: Users look their password up.
mend: Judge the request's age when it arrives, not after the login.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - advance: 5m
  - login: alice
  - expect: {signedIn: true}
---
id: idp/sso/federation-users
title: A user outside the partnership's users gets 403 and no assertion
level: vendor
covers: [partnership.federation-users]
why: The partnership limits who may use the partner.
mend: Check the user after the login and on each later request.
setup:
  partnership: {users: {names: [alice]}}
steps:
  - request: {}
  - login: bob
  - expect: {httpStatus: 403, answered: false}
  - browser: second
  - request: {}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/sso/inactive
title: A partnership that is deactivated during the login gives 403 and no assertion
level: vendor
covers: [partnership.active-only]
why: Deactivating has to stop sign-ons at once.
mend: Check the state again after the login.
steps:
  - request: {}
  - engine: deactivate
  - login: alice
  - expect: {httpStatus: 403, answered: false}
---
id: idp/sso/login-from-another-browser
title: A login form works only in the browser that got it
level: vendor
covers: [sso.sp-initiated]
each: {do: [drop, alter]}
steps:
  - request: {}
  - cookies: {name: "fedrig*browser*", do: $do}
  - login: alice
  - expect: {httpStatus: 400, text: [another browser], answered: false}
