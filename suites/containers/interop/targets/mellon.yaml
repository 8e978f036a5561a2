version: 1
role: sp
metadata: ${PEER}/mellon/metadata
start: ${PEER}/mellon/login?ReturnTo=/whoami
logout: ${PEER}/mellon/logout?ReturnTo=/whoami
signedIn: {url: "${PEER}/whoami", text: "Signed in as [{user}]"}
signedOut: {text: Nobody is signed in}
features: {unsolicited: true, attributes: true, encryption: true, key-rollover: true}
# It asks for transient identifiers, and at logout ends the oldest session with that NameID.
users:
  alice: {nameID: "alice-{unique}@example.test"}
  bob: {nameID: "bob-{unique}@example.test"}
