# A service provider under test. Change the three URLs; the rest is optional.
# ${NAME} takes a value from the environment, and keeps it out of reports.
version: 1
role: sp

# The application's SAML metadata: a URL or a file.
metadata: http://localhost:3000/saml/metadata

# A page that sends a visitor to the identity provider.
start: http://localhost:3000/login

# A page that shows who is signed in. {user} is the NameID.
signedIn: {url: "http://localhost:3000/me", text: "{user}"}

# That page when nobody is. By default it must look as it does to a new visitor.
# signedOut: {status: 401}

# What to do on the start page, if it does not go on by itself.
# login:
#   - click: text=Sign in with SSO

# A URL that starts single logout.
# logout: http://localhost:3000/logout

# Two users whom the application accepts.
# users:
#   alice: {nameID: alice@example.test, attributes: {mail: [alice@example.test]}}
#   bob: {nameID: "bob-{unique}@example.test"}   # a new NameID in each case

# What the metadata does not tell, or tells wrongly. Cases that need more are skipped.
# features: {unsolicited: true, attributes: true, artifact: false}

# Certificates of private CAs.
# trust: [ca.pem]

# By default the mock's port and key are chosen once and kept in the data folder.
# mock: {listen: "127.0.0.1:7100", publicURL: "http://127.0.0.1:7100", key: mock.pem}
