id: sp/provision/new-user
title: An unknown user is provisioned and ends at the target; her next sign-on skips it
level: vendor
covers: [provision.unknown-user, provision.cookie, provision.headers, provision.return, provision.known-user, saml11.integration]
each: {delivery: [cookie, headers], protocol: [saml2, saml11], binding: [post, artifact]}
setup: {partnership: {provisioning: {type: remote, delivery: $delivery}}}
steps:
  - signOn: {user: carol, relayState: "{app}/welcome"}
  - expect:
      signedIn: false
      provisioning: {by: $delivery, loginID: "{carol}", nameID: "{carol}", attributes: {givenName: [Carol], groups: [staff, newcomers]}}
  - login: carol
  - expect: {user: carol, landedOn: "{app}/welcome"}
  - browser: later
  - signOn: {user: carol}
  - expect: {user: carol, landedOn: "{app}/"}
---
id: sp/provision/known-user
title: A user who is found never sees the provisioning application
level: vendor
covers: [provision.known-user]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - signOn: {}
  - expect: {user: alice, noHop: {url: "{provisioner}*"}}
---
id: sp/provision/invalid-assertion
title: An invalid assertion for an unknown user never reaches provisioning
level: vendor
covers: [provision.unknown-user]
each: {fault: [unsigned, expired, wrongAudience]}
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - respond: {faults: [$fault]}
  - signOn: {user: carol}
  - expect: {signedIn: false, text: [unaccepted-credential], noHop: {url: "{provisioner}*"}}
---
id: sp/provision/cookie-settings
title: The cookie's name and key size can be chosen, and it is gone after the return
level: vendor
covers: [provision.cookie]
each: {bits: [128, 192, 256]}
setup: {partnership: {provisioning: {type: remote, cookie: {name: NEWUSER, keyBits: $bits}}}}
steps:
  - signOn: {user: carol}
  - expect: {provisioning: {by: cookie, nameID: "{carol}", headers: {Cookie: "*NEWUSER=*"}}}
  - login: carol
  - expect: {user: carol, application: {noHeaders: ["Cookie: *NEWUSER*"]}}
---
id: sp/provision/cookie-altered
title: The provisioning application refuses a cookie that was altered
level: vendor
covers: [provision.cookie]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - signOn: {user: carol}
  - cookies: {name: SMDEFAULT, do: alter}
  - open: "{provisioner}/"
  - expect: {loginShown: false, signedIn: false}
---
id: sp/provision/proxy-withholds-cookies
title: The proxy works across domains, and keeps the engine's cookies from the application
level: vendor
covers: [provision.headers]
setup: {partnership: {provisioning: {type: remote, delivery: headers}}}
steps:
  - signOn: {user: carol}
  - expect:
      landedOn: "{target}/*"
      noHop: {url: "{provisioner}*"}
      provisioning: {by: headers, noHeaders: ["Cookie: *fedrig*"]}
---
id: sp/provision/proxy-only-when-pending
title: The proxy serves only a browser with provisioning pending
level: vendor
covers: [provision.headers]
setup: {partnership: {provisioning: {type: remote, delivery: headers}}}
steps:
  - signOn: {user: carol}
  - open: "{target}/affwebservices/proxy/provisioning/"
  - expect: {loginShown: true}
  - browser: other
  - open: "{target}/affwebservices/proxy/provisioning/"
  - expect: {httpStatus: 403, loginShown: false}
---
id: sp/provision/direct-headers
title: Headers that a browser sends straight to the application, without the secret, deliver nothing
level: vendor
covers: [provision.headers]
setup: {partnership: {provisioning: {type: remote, delivery: headers}}}
steps:
  - headers: {X-Fed-NAMEID: "{carol}"}
  - open: "{provisioner}/"
  - expect: {loginShown: false, noText: ["{carol}"]}
---
id: sp/provision/header-prefix
title: Headers carry the partnership's prefix, and no attribute replaces NAMEID, FORMAT or AUTHNCONTEXT
level: vendor
covers: [provision.header-prefix]
setup: {partnership: {provisioning: {type: remote, delivery: headers, headerPrefix: X-Acme-}}}
steps:
  - respond:
      attributes: [{name: NAMEID, values: [root]}, {name: format, values: [root]}, {name: AuthnContext, values: [root]}]
  - signOn: {user: carol}
  - expect:
      provisioning:
        headers: {X-Acme-NAMEID: "{carol}", X-Acme-FORMAT: "urn:*:emailAddress", X-Acme-AUTHNCONTEXT: "urn:*Transport", X-Acme-givenName: Carol}
        noHeaders: ["X-Fed-*"]
---
id: sp/provision/browser-headers-dropped
title: What the browser sends under the prefix is dropped, in any case and with underscores
level: vendor
covers: [provision.header-prefix]
setup: {partnership: {provisioning: {type: remote, delivery: headers}}}
steps:
  - headers: {X-Fed-NAMEID: injected, x-fed-role: injected, X_Fed_Level: injected, X-Other: kept}
  - signOn: {user: carol}
  - expect: {provisioning: {nameID: "{carol}", headers: {X-Other: kept}, noHeaders: ["*injected*"]}}
---
id: sp/provision/awkward-values
title: Values with line breaks, commas, markup and any script arrive whole, and stay text
level: vendor
covers: [provision.header-prefix, provision.cookie]
each: {delivery: [cookie, headers]}
setup: {partnership: {provisioning: {type: remote, delivery: $delivery}}}
steps:
  - respond: {attributes: [{name: note, values: ["one\r\nX-Injected: two", "Carter, Carol", '<b>"Zoë"</b> 山田']}]}
  - signOn: {user: carol}
  - expect:
      text: ['<b>"Zoë"</b> 山田']
      provisioning:
        attributes: {note: ["one\r\nX-Injected: two", "Carter, Carol", '<b>"Zoë"</b> 山田']}
        noHeaders: ["X-Injected: *"]
---
id: sp/provision/many-groups
title: A user with 300 groups gets through provisioning whole
level: vendor
covers: [provision.cookie, provision.headers]
each: {delivery: [cookie, headers]}
setup: {partnership: {provisioning: {type: remote, delivery: $delivery}}}
steps:
  - respond: {attributes: [{name: memberOfTheGroup, generate: 300}]}
  - signOn: {user: carol}
  - expect: {provisioning: {counts: {memberOfTheGroup: 300}}}
  - login: carol
  - expect: {user: carol, attributes: {memberOfTheGroup: [memberOfTheGroup-1, memberOfTheGroup-300]}}
---
id: sp/provision/too-large-for-cookies
title: Data past the limit of the cookies is a named failure
level: vendor
covers: [provision.cookie]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - respond: {attributes: [{name: g, generate: 19000}]}
  - signOn: {user: carol}
  - expect: {signedIn: false, httpStatus: 500, text: [too large], noHop: {url: "{provisioner}*"}}
---
id: sp/provision/state-missing
title: A return without the state signs nobody in, even once the account exists
level: vendor
covers: [provision.state, provision.return]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - provisioner: {outcome: neverReturn, autoLogin: true}
  - signOn: {user: carol}
  - browser: other
  - open: "{public}/saml2assertionconsumer"
  - expect: {signedIn: false}
  - browser: first
  - expect: {signedIn: false}
  - open: "{public}/saml2assertionconsumer"
  - expect: {user: carol}
---
id: sp/provision/state-altered
title: A return with an altered state signs nobody in
level: vendor
covers: [provision.state]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - provisioner: {outcome: neverReturn, autoLogin: true}
  - signOn: {user: carol}
  - cookies: {name: "fedrig*provision*", do: alter}
  - open: "{public}/saml2assertionconsumer"
  - expect: {signedIn: false}
---
id: sp/provision/state-reused
title: The state works once
level: vendor
covers: [provision.state]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - signOn: {user: carol}
  - cookies: {name: "fedrig*provision*", do: save}
  - login: carol
  - expect: {user: carol}
  - browser: other
  - cookies: {do: restore}
  - open: "{public}/saml2assertionconsumer"
  - expect: {signedIn: false}
---
id: sp/provision/state-expired
title: The state expires after 15 minutes
level: vendor
covers: [provision.state]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - provisioner: {outcome: neverReturn, autoLogin: true}
  - signOn: {user: carol}
  - advance: 15m1s
  - open: "{public}/saml2assertionconsumer"
  - expect: {signedIn: false}
---
id: sp/provision/two-pending
title: Of two users pending in one browser the newer wins, with none of the older one's data
level: vendor
covers: [provision.state]
each: {delivery: [cookie, headers]}
setup: {partnership: {provisioning: {type: remote, delivery: $delivery}}}
steps:
  - respond: {attributes: [{name: memberOfTheGroup, generate: 300}]}
  - signOn: {user: carol}
  - respond: {nameID: {value: dave@example.test}, attributes: [{name: givenName, values: [Dave]}]}
  - signOn: {user: carol}
  - expect: {provisioning: {nameID: dave@example.test, attributes: {givenName: [Dave]}, counts: {memberOfTheGroup: 0}}}
  - login: dave
  - expect: {user: dave@example.test, attributes: {givenName: [Dave]}}
  - open: "{target}/whoami"
  - expect: {noText: [memberOfTheGroup, Carol]}
---
id: sp/provision/older-pending-fails
title: The older of two pending sign-ons in one browser can no longer complete
level: vendor
covers: [provision.state]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - provisioner: {outcome: neverReturn, autoLogin: true}
  - signOn: {user: carol}
  - provisioner: {}
  - respond: {nameID: {value: dave@example.test}}
  - signOn: {user: carol}
  - open: "{public}/saml2assertionconsumer"
  - expect: {signedIn: false}
---
id: sp/provision/older-state-forgotten
title: The older of two pending states is forgotten, so putting its cookie back signs nobody in
level: vendor
covers: [provision.state]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - provisioner: {outcome: neverReturn, autoLogin: true}
  - signOn: {user: carol}
  - cookies: {name: "fedrig*provision*", do: save}
  - respond: {nameID: {value: dave@example.test}}
  - signOn: {user: carol}
  - cookies: {do: restore}
  - open: "{public}/saml2assertionconsumer"
  - expect: {signedIn: false, text: [provisioning state]}
---
id: sp/provision/two-browsers
title: Two users provisioned at once each end as themselves
level: vendor
covers: [provision.state]
each: {delivery: [cookie, headers]}
setup: {partnership: {provisioning: {type: remote, delivery: $delivery}}}
steps:
  - signOn: {user: carol}
  - browser: other
  - respond: {nameID: {value: dave@example.test}}
  - signOn: {user: carol}
  - browser: first
  - login: carol
  - expect: {user: carol}
  - browser: other
  - login: dave
  - expect: {user: dave@example.test}
---
id: sp/provision/outlasts-assertion
title: Provisioning may outlast the assertion
level: vendor
covers: [provision.slow]
each: {delivery: [cookie, headers]}
setup: {partnership: {provisioning: {type: remote, delivery: $delivery}}}
steps:
  - provisioner: {outcome: slow}
  - respond: {validFor: 60s}
  - signOn: {user: carol}
  - login: carol
  - expect: {text: [Please wait], signedIn: false}
  - advance: 10m
  - release: true
  - expect: {user: carol, landedOn: "{app}/"}
---
id: sp/provision/retry-while-waiting
title: Signing on again while provisioning is under way does no harm
level: vendor
covers: [provision.slow]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - provisioner: {outcome: slow, autoLogin: true}
  - signOn: {user: carol}
  - signOn: {user: carol}
  - expect: {text: [Please wait], signedIn: false}
  - release: true
  - expect: {user: carol}
---
id: sp/provision/restart
title: Provisioning completes when the engine restarts halfway
level: vendor
covers: [provision.state, provision.return]
each: {delivery: [cookie, headers]}
setup: {partnership: {provisioning: {type: remote, delivery: $delivery}}}
steps:
  - signOn: {user: carol, relayState: "{app}/welcome"}
  - engine: restart
  - login: carol
  - expect: {user: carol, landedOn: "{app}/welcome"}
---
id: sp/provision/not-created
title: If the second lookup fails too, the result is user-not-found and not a loop
level: vendor
covers: [provision.not-created]
each: {outcome: [returnWithoutCreating, createOther], delivery: [cookie, headers]}
setup: {partnership: {provisioning: {type: remote, delivery: $delivery}}}
steps:
  - provisioner: {outcome: $outcome}
  - signOn: {user: carol}
  - login: carol
  - expect: {signedIn: false, text: [user-not-found]}
---
id: sp/provision/application-gives-up
title: An application that refuses, fails or keeps the browser leaves nobody signed in
level: vendor
covers: [provision.unknown-user]
each: {outcome: [refuse, fail, neverReturn]}
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - provisioner: {outcome: $outcome}
  - signOn: {user: carol}
  - login: carol
  - expect: {signedIn: false, landedOn: "{provisioner}*"}
---
id: sp/provision/deactivated
title: A partnership that is deactivated during provisioning signs nobody in
level: vendor
covers: [partnership.active-only]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - provisioner: {outcome: neverReturn, autoLogin: true}
  - signOn: {user: carol}
  - engine: deactivate
  - open: "{public}/saml2assertionconsumer"
  - expect: {signedIn: false, httpStatus: 403}
---
id: sp/provision/proxy-only-for-headers
title: The provisioning proxy is closed to a partnership that delivers by cookie
level: vendor
covers: [provision.headers]
setup: {partnership: {provisioning: {type: remote}}}
steps:
  - signOn: {user: carol}
  - open: "{target}/affwebservices/proxy/provisioning/"
  - expect: {httpStatus: 403, text: [does not provision by headers]}
