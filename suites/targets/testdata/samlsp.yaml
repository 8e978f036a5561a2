version: 1
name: crewjam/saml samlsp
role: sp
metadata: URL/saml/metadata
start: URL/hello
signedIn: {url: URL/hello, text: "Hello, {user}!"}
logout: URL/logout
mock: {https: true}
features: {attributes: true, key-rollover: true, ecdsa: true}
