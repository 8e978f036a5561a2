<?php
$metadata[getenv('ONE_ENTITY') ? 'urn:peer:simplesamlphp-idp' : 'urn:peer:simplesamlphp-producer'] = [
    'host' => '__DEFAULT__',
    'auth' => 'users',
    'privatekey' => 'key.pem',
    'certificate' => 'cert.pem',
];
