id: sp/provision/allow-create
title: With Allow/Create the request says so, and the new persistent identifier reaches the application
level: vendor
covers: [provision.allow-create, provision.local-linking]
each: {binding: [post, artifact]}
setup:
  partnership:
    sso: {nameIDFormat: persistent, allowCreate: true}
    identification: {attribute: email}
    provisioning: {type: remote}
steps:
  - signOn: {user: carol}
  - expect:
      received: {xml: ["//NameIDPolicy[@AllowCreate='true']"]}
      landedOn: "{provisioner}*"
      provisioning: {nameIDFormat: "*:persistent", loginID: "{carol}", attributes: {givenName: [Carol]}}
---
id: sp/provision/no-allow-create
title: Without Allow/Create the request does not allow it, and the IdP's refusal signs nobody in
level: vendor
covers: [provision.allow-create]
setup: {partnership: {sso: {nameIDFormat: persistent}, provisioning: {type: remote}}}
steps:
  - signOn: {user: carol}
  - expect:
      received: {kind: AuthnRequest, noXML: ["//NameIDPolicy[@AllowCreate='true']"]}
      signedIn: false
      text: [InvalidNameIDPolicy]
---
id: sp/provision/local-linking
title: The user logs in to a local account once, and the identifier is then stored on it
level: vendor
covers: [provision.local-linking]
each: {binding: [post, artifact]}
setup: {partnership: {sso: {nameIDFormat: persistent, allowCreate: true}, provisioning: {type: local}}}
steps:
  - respond: {nameID: {value: link-1}}
  - signOn: {user: carol}
  - expect: {signedIn: false, landedOn: "{target}/*"}
  - login: bob
  - expect: {user: link-1, landedOn: "{app}/"}
  - browser: later
  - respond: {nameID: {value: link-1}}
  - signOn: {user: carol}
  - open: "{target}/whoami"
  - expect: {user: link-1, text: ['"bob"']}
  - browser: stranger
  - respond: {nameID: {value: link-2}}
  - signOn: {user: carol}
  - expect: {signedIn: false}
---
id: sp/provision/local-linking-wrong-login
title: A failed local login links nothing
level: vendor
covers: [provision.local-linking]
setup: {partnership: {sso: {nameIDFormat: persistent, allowCreate: true}, provisioning: {type: local}}}
steps:
  - signOn: {user: carol}
  - login: mallory
  - expect: {signedIn: false, landedOn: "{target}/*"}
  - signOn: {user: carol}
  - expect: {signedIn: false, loginShown: true}
---
id: sp/provision/local-linking-per-idp
title: Another IdP that asserts the same identifier does not get the linked account
level: vendor
covers: [provision.local-linking]
setup:
  partnership: {sso: {nameIDFormat: persistent, allowCreate: true}, provisioning: {type: local}}
  secondIdP: https://other-idp.invalid/metadata # the issuer that the fault wrongIssuer names
steps:
  - respond: {nameID: {value: link-1, format: persistent}}
  - signOn: {user: carol, unsolicited: true}
  - login: bob
  - expect: {user: link-1}
  - browser: other
  - respond: {nameID: {value: link-1, format: persistent}, faults: [wrongIssuer]}
  - signOn: {user: carol, unsolicited: true}
  - expect: {signedIn: false, landedOn: "{target}/*", text: [other-idp.invalid], httpStatus: 200}
---
id: sp/provision/local-linking-taken
title: An account takes one identifier of an IdP, and an identifier one account
level: vendor
covers: [provision.local-linking]
setup: {partnership: {sso: {nameIDFormat: persistent, allowCreate: true}, provisioning: {type: local}}}
steps:
  - respond: {nameID: {value: link-1}}
  - signOn: {user: carol}
  - browser: quicker
  - respond: {nameID: {value: link-1}}
  - signOn: {user: carol}
  - login: bob
  - expect: {user: link-1}
  - browser: first
  - login: alice
  - expect: {signedIn: false, httpStatus: 403, text: [already linked]}
  - respond: {nameID: {value: link-2}}
  - signOn: {user: carol}
  - login: bob
  - expect: {signedIn: false, httpStatus: 403, text: [already linked]}
