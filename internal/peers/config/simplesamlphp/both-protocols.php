<?php
// The product describes its SAML 2.0 and SAML 1.1 IdPs in two documents, and a target has one. This adds the second to the first.
$base = 'http://' . getenv('HOST') . ':' . getenv('PORT') . '/simplesamlphp';
$saml2 = file_get_contents('http://127.0.0.1:' . getenv('PORT') . '/simplesamlphp/saml2/idp/metadata.php');
header('Content-Type: application/samlmetadata+xml');
echo strtr($saml2, [
    'protocolSupportEnumeration="' => 'protocolSupportEnumeration="urn:oasis:names:tc:SAML:1.1:protocol urn:mace:shibboleth:1.0 ',
    '</md:IDPSSODescriptor>' => "<md:SingleSignOnService Binding=\"urn:mace:shibboleth:1.0:profiles:AuthnRequest\" Location=\"$base/shib13/idp/SSOService.php\"/></md:IDPSSODescriptor>",
]);
