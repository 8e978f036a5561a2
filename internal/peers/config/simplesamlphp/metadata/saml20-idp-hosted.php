<?php
$metadata['urn:peer:simplesamlphp-idp'] = [
    'host' => '__DEFAULT__',
    'auth' => 'users',
    'privatekey' => 'key.pem',
    'certificate' => 'cert.pem',
    'saml20.sendartifact' => true,
    'saml20.sign.response' => !getenv('BENCHMARK'),
    'sign.logout' => true,
    'validate.logout' => true,
    'validate.authnrequest' => (bool) getenv('SIGNED_REQUESTS'),
    'SingleSignOnServiceBinding' => ['urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect', 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST'],
    'saml20.sign.assertion' => !getenv('UNSIGNED_ASSERTION'),
    'assertion.encryption' => (bool) getenv('ENCRYPT'),
    'NameIDFormat' => 'urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress',
    'authproc' => [
        ['class' => 'saml:AttributeNameID', 'attribute' => 'mail', 'Format' => 'urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress'],
        ['class' => 'saml:TransientNameID'],
        ['class' => 'saml:PersistentNameID', 'attribute' => 'uid'],
    ],
];
