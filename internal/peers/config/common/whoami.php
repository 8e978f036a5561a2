<?php
// The application behind an Apache module: it shows the user whom the module signed in, and two attributes.
header('Content-Type: text/plain; charset=utf-8');
header('Cache-Control: no-store');
$user = $_SERVER['REMOTE_USER'] ?? '';
$session = isset($_SERVER['Shib-Session-ID']) || isset($_SERVER['MELLON_NAME_ID']);
echo $user !== '' || $session ? "Signed in as [$user]" : 'Nobody is signed in';
foreach ($_SERVER as $name => $value) {
    if (preg_match('/^(MELLON_)?(groups|givenName)/', $name)) {
        echo "\n$name: $value";
    }
}
