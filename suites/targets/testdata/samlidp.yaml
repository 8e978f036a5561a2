version: 1
name: crewjam/saml samlidp
role: idp
metadata: URL/metadata
start: URL/login/mock
login:
  - {fill: "[name=user]", value: "{username}"}
  - {fill: "[name=password]", value: "{password}"}
  - {click: "[type=submit]"}
logout: URL/logout
logoutSteps:
  - {click: "[type=submit]", optional: true}
users:
  alice: {username: alice, password: "${ALICE_PASSWORD}"}
  bob: {username: bob, password: "${BOB_PASSWORD}"}
# Not signed-requests: its login form drops the signature of a Redirect request, so no such sign-on works.
features: {encryption: true, attributes: true}
