version: 1
role: sp
metadata: ${PEER}/Shibboleth.sso/Metadata
start: ${PEER}/Shibboleth.sso/Login
startArtifact: ${PEER}/Shibboleth.sso/Login?acsIndex=3
logout: ${PEER}/Shibboleth.sso/Logout
signedIn: {url: "${PEER}/whoami", text: "Signed in as [{user}]"}
signedOut: {text: Nobody is signed in}
features: {unsolicited: true, attributes: true, encryption: true, ecdsa: true, key-rollover: true}
