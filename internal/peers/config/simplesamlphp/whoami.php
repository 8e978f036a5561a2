<?php
// An application that uses SimpleSAMLphp as its SP. ?login and ?logout start those flows.
require '/usr/share/simplesamlphp/lib/_autoload.php';

$sp = new \SimpleSAML\Auth\Simple('sp');
if (isset($_GET['login'])) {
    $sp->login(['ReturnTo' => '/whoami', 'ForceAuthn' => isset($_GET['force']), 'isPassive' => isset($_GET['passive'])]);
}
if (isset($_GET['logout'])) {
    $sp->logout('/whoami');
}
header('Content-Type: text/plain; charset=utf-8');
header('Cache-Control: no-store');
if (!$sp->isAuthenticated()) {
    exit('Nobody is signed in');
}
// SAML 1.1 gives an array, and SAML 2.0 an object.
$nameID = $sp->getAuthData('saml:sp:NameID');
$user = is_array($nameID) ? $nameID['Value'] : $nameID?->getValue();
echo "Signed in as [$user]";
foreach ($sp->getAttributes() as $name => $values) {
    echo "\n$name: ", implode(', ', array_filter($values, 'is_string'));
}
