id: sp/deliver/session-only
title: By default the target gets nothing but the session
level: vendor
covers: [deliver.modes]
steps:
  - signOn: {}
  - expect:
      user: alice
      application: {by: session, noHeaders: ["X-Fed-*", "Cookie: *SMDEFAULT*", "Cookie: *Alice*"]}
---
id: sp/deliver/mode
title: The partnership's redirect mode decides how the target gets the attributes
level: vendor
covers: [deliver.modes, deliver.mapping, saml11.integration]
each: {mode: [cookies, openFormat, headers], protocol: [saml2, saml11]}
setup: {partnership: {application: {delivery: $mode}}}
steps:
  - signOn: {}
  - expect:
      user: alice
      application: {by: $mode, attributes: {givenName: [Alice], groups: [staff, admins]}}
---
id: sp/deliver/awkward-values
title: Values with line breaks, quotes, markup and any script reach the target whole
level: vendor
covers: [deliver.modes]
each: {mode: [cookies, openFormat, headers]}
setup: {partnership: {application: {delivery: $mode}}}
steps:
  - respond: {attributes: [{name: note, values: ["one\r\ntwo; Path=/", "Archer, Alice", '<b>"Zoë"</b> 山田']}]}
  - signOn: {}
  - expect:
      text: ['<b>"Zoë"</b> 山田']
      application: {by: $mode, attributes: {note: ["one\r\ntwo; Path=/", "Archer, Alice", '<b>"Zoë"</b> 山田']}}
---
id: sp/deliver/many-groups
title: A user with 300 groups reaches the target whole
level: vendor
covers: [deliver.modes]
each: {mode: [openFormat, headers]}
setup: {partnership: {application: {delivery: $mode}}}
steps:
  - respond: {attributes: [{name: memberOfTheGroup, generate: 300}]}
  - signOn: {}
  - expect: {application: {by: $mode, nameID: "{alice}", counts: {memberOfTheGroup: 300}}}
---
id: sp/deliver/next-user
title: The next user in a browser gets none of the attributes of the one before
level: vendor
covers: [deliver.modes]
each: {mode: [cookies, openFormat, headers]}
setup: {partnership: {application: {delivery: $mode}}}
steps:
  - respond: {attributes: [{name: clearance, values: [high]}]}
  - signOn: {}
  - expect: {application: {attributes: {clearance: [high]}}}
  - signOn: {user: bob}
  - expect: {user: bob, application: {attributes: {givenName: [Bob]}, counts: {clearance: 0}}}
---
id: sp/deliver/browser-headers-dropped
title: The proxy drops what the browser sends under the prefix
level: vendor
covers: [deliver.modes, provision.header-prefix]
setup: {partnership: {application: {delivery: headers}}}
steps:
  - headers: {X-Fed-NAMEID: injected, x_fed_role: injected}
  - signOn: {}
  - expect: {application: {by: headers, nameID: "{alice}", noHeaders: ["*injected*", "Cookie: *fedrig*"]}}
---
id: sp/deliver/mapping
title: Mapping renames, drops and combines attributes
level: vendor
covers: [deliver.mapping]
each: {mode: [cookies, openFormat, headers]}
setup:
  partnership:
    application:
      delivery: $mode
      mapping:
        - {name: fullName, value: '#{attr["givenName"]} #{attr["surname"]}'}
        - {name: roles, value: '#{attr["groups"]}'}
        - {name: uid}
steps:
  - signOn: {}
  - expect:
      application:
        attributes: {fullName: [Alice Archer], roles: [staff, admins], uid: [alice]}
        counts: {givenName: 0, groups: 0, email: 0}
---
id: sp/deliver/mapping-before-provisioning
title: The provisioning application gets the mapped attributes too
level: vendor
covers: [deliver.mapping]
setup:
  partnership:
    provisioning: {type: remote}
    application: {mapping: [{name: fullName, value: '#{attr["givenName"]} #{attr["surname"]}'}]}
steps:
  - signOn: {user: carol}
  - expect: {provisioning: {attributes: {fullName: [Carol Carter]}, counts: {groups: 0}}}
---
id: sp/deliver/proxy-only-for-its-mode
title: The application's proxy is closed without a session, and to a partnership that does not deliver by headers
level: vendor
covers: [deliver.modes]
steps:
  - open: "{target}/affwebservices/proxy/application/"
  - expect: {httpStatus: 403, text: [Nobody is signed in]}
  - signOn: {}
  - open: "{target}/affwebservices/proxy/application/"
  - expect: {user: alice, httpStatus: 403, text: [does not deliver by headers]}
