<?php
$metadata['urn:peer:simplesamlphp-producer'] = [
    'host' => '__DEFAULT__',
    'auth' => 'users',
    'privatekey' => 'key.pem',
    'certificate' => 'cert.pem',
];
