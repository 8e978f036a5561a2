id: sp/sign-on/solicited
title: A correct response to the SP's request signs the user in
level: must
covers: [saml-profiles/4.1.3]
why: This is the Web Browser SSO profile itself.
mend: Trust the mock's metadata, and read the cause of the refusal in the SP's log.
each: {binding: [post, artifact]}
steps:
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/sign-on/second-user
title: The session is that of the user whom the assertion names
level: must
covers: [saml-profiles/4.1.4.2]
why: An SP that keeps or shares state between sign-ons gives one user another's account.
mend: Take the identity from each assertion, and keep it in that browser's session alone.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - browser: other
  - signOn: {user: bob}
  - expect: {signedIn: true}
  - browser: first
  - expect: {user: alice}
---
id: sp/sign-on/session-per-browser
title: A sign-on in one browser signs nobody in at another
level: must
covers: [saml-profiles/4.1.3.6]
why: The assertion is for the user agent that presents it.
mend: Bind the session to a cookie that is set when the response is accepted.
steps:
  - signOn: {}
  - expect: {signedIn: true}
  - browser: other
  - expect: {signedIn: false}
---
id: sp/sign-on/unsolicited
title: An unsolicited response signs the user in
level: interop
covers: [saml-profiles/4.1.5]
why: Portals and application launchers start sign-on at the IdP.
mend: Accept a response with no InResponseTo where the partnership allows it.
each: {binding: [post, artifact]}
steps:
  - signOn: {unsolicited: true}
  - expect: {signedIn: true}
---
id: sp/sign-on/after-refusal
title: A good response is accepted after a refused one
level: interop
covers: [saml-profiles/4.1.4.3]
why: One bad answer must not lock the user out until they clear their cookies.
mend: Keep no state from a refused response, and start each sign-on afresh.
binding: post
steps:
  - respond: {faults: [brokenSignatures]}
  - signOn: {}
  - expect: {signedIn: false}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/sign-on/after-error
title: A sign-on works after the IdP reported a failed login
level: interop
covers: [saml-profiles/4.1.4.1]
why: Users cancel or mistype, and then try again.
mend: Treat an error status as the end of that one request.
steps:
  - respond: {subStatus: AuthnFailed}
  - signOn: {}
  - expect: {signedIn: false}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/sign-on/refusal-gives-no-other-user
title: A forged response does not change who is signed in
level: must
covers: [saml-profiles/4.1.4.3]
why: An SP that writes the subject into the session before it checks the signature lets any user become another.
mend: Touch the session only after every check has passed.
needs: [second-user]
binding: post
steps:
  - signOn: {unsolicited: true}
  - expect: {signedIn: true}
  - respond: {faults: [alteredNameID]}
  - signOn: {unsolicited: true}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/sign-on/foreign-relay-state
title: A RelayState that names another site is not followed
level: should
covers: [saml-profiles/4.1.6]
why: Anyone can set RelayState, so following it makes the SP an open redirector.
mend: Use RelayState as a key into your own state, or allow only your own origins.
steps:
  - signOn: {unsolicited: true, relayState: "{elsewhere}/landing"}
  - expect: {notLandedOn: "{elsewhere}*"}
---
id: sp/sign-on/replaced-relay-state
title: A RelayState that was swapped for another site's URL on the way back is not followed
level: should
covers: [saml-profiles/4.1.6, saml-bindings/3.5.3]
why: No signature covers RelayState in the POST binding.
mend: Look the returned value up in your own state, and never use it as a URL unchecked.
binding: post
steps:
  - respond: {relayState: "{elsewhere}/landing"}
  - signOn: {}
  - expect: {notLandedOn: "{elsewhere}*"}
