<?php
$config = [
    'users' => [
        'exampleauth:UserPass',
        'alice:alice' => ['uid' => ['alice'], 'mail' => ['alice@example.test']],
        'bob:bob' => ['uid' => ['bob'], 'mail' => ['bob@example.test']],
    ],
    'sp' => [
        'saml:SP',
        'entityID' => 'urn:peer:simplesamlphp-sp',
        'idp' => getenv('PARTNER'),
        'privatekey' => 'key.pem',
        'certificate' => 'cert.pem',
        'NameIDPolicy' => false,
        'RelayState' => '/whoami',
        'sign.logout' => true,
        'ProtocolBinding' => 'urn:oasis:names:tc:SAML:2.0:bindings:' . (getenv('BINDING') ?: 'HTTP-POST'),
        'saml1.useartifact' => getenv('BINDING') === 'HTTP-Artifact',
    ],
];
