id: sp/identify/by-name-id
title: The NameID finds the account
level: vendor
covers: [identify.lookup]
steps:
  - signOn: {user: bob}
  - open: "{target}/whoami"
  - expect: {user: bob, text: ['"bob"']}
---
id: sp/identify/by-attribute
title: A named attribute can be the login ID, in the partnership's own search
level: vendor
covers: [identify.lookup]
each: {binding: [post, artifact]}
setup: {partnership: {identification: {attribute: uid, search: uid=%s}}}
steps:
  - respond: {nameID: {value: opaque-17}}
  - signOn: {user: bob}
  - open: "{target}/whoami"
  - expect: {user: opaque-17, text: ['"bob"']}
---
id: sp/identify/attribute-missing
title: Without the attribute that holds the login ID, the user is not found
level: vendor
covers: [identify.lookup, failure.user-not-found]
setup: {partnership: {identification: {attribute: employeeNumber}}}
steps:
  - signOn: {}
  - expect: {signedIn: false, text: [user-not-found]}
---
id: sp/identify/several-matches
title: A login ID that two accounts share signs nobody in, and is not provisioned
level: vendor
covers: [identify.lookup]
setup:
  partnership: {provisioning: {type: remote}}
  engine:
    users:
      - {name: alice, attributes: {mail: [alice@example.test]}}
      - {name: alice2, attributes: {mail: [alice@example.test]}}
steps:
  - signOn: {}
  - expect: {signedIn: false, httpStatus: 403, noHop: {url: "{provisioner}*"}}
---
id: sp/identify/search-characters
title: A login ID is never taken for a pattern or a filter
level: vendor
covers: [identify.lookup]
steps:
  - respond: {nameID: {value: "alice*"}}
  - signOn: {}
  - expect: {signedIn: false, text: [user-not-found]}
  - respond: {nameID: {value: "alice%"}}
  - signOn: {}
  - expect: {signedIn: false, text: [user-not-found]}
  - respond: {nameID: {value: "x' OR uid='alice"}}
  - signOn: {}
  - expect: {signedIn: false, text: [user-not-found]}
