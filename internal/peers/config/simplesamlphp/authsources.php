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
        'validate.logout' => true,
        'ProtocolBinding' => 'urn:oasis:names:tc:SAML:2.0:bindings:' . (isset($_GET['artifact']) ? 'HTTP-Artifact' : 'HTTP-POST'),
        'saml1.useartifact' => isset($_GET['artifact']),
    ],
];
