# An identity provider under test. Change the metadata, the login steps and alice; the rest is optional.
# ${NAME} takes a value from the environment, and keeps it out of reports.
version: 1
role: idp

# The identity provider's SAML metadata: a URL or a file.
metadata: http://localhost:8080/metadata

# How a user logs in, over as many pages as it takes. A selector is CSS or text=Label.
login:
  - {fill: "[name=username]", value: "{username}"}
  - {fill: "[name=password]", value: "{password}"}
  - {click: "[type=submit]"}
  # - {click: text=Accept, optional: true}

# Test accounts. Cases with two users are skipped without bob.
users:
  alice: {username: alice, password: alice}
  # bob: {username: bob, password: "${BOB_PASSWORD}", nameID: bob@example.test}

# A URL that starts a sign-on to the mock SP with no request. {mockID} is the mock's entity ID.
# start: http://localhost:8080/sso?sp={mockID}

# A URL that starts single logout.
# logout: http://localhost:8080/logout

# What the metadata does not tell, or tells wrongly. Cases that need more are skipped.
# features: {encryption: true, several-sps: true, artifact: false}

# Certificates of private CAs.
# trust: [ca.pem]

# By default the mock's port and key are chosen once and kept in the data folder.
# mock: {listen: "127.0.0.1:7200", publicURL: "http://127.0.0.1:7200", key: mock.pem}
