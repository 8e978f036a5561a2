version: 1
role: sp
metadata: ${PEER}/simplesamlphp/module.php/saml/sp/metadata.php/sp
start: ${PEER}/whoami?login
startArtifact: ${PEER}/whoami?login&artifact
logout: ${PEER}/whoami?logout
signedIn: {url: "${PEER}/whoami", text: "Signed in as [{user}]"}
signedOut: {text: Nobody is signed in}
features: {unsolicited: true, attributes: true, encryption: true, key-rollover: true, saml11-artifact: false}
