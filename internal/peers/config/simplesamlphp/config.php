<?php
// Laid over Debian's default configuration.
$config = array_replace($config, [
    'baseurlpath' => 'http://' . getenv('HOST') . ':' . getenv('PORT') . '/simplesamlphp/',
    'certdir' => '/peer/',
    'admin.checkforupdates' => false,
    'logging.handler' => 'errorlog',
    'logging.format' => '%msg',
    'logging.level' => SimpleSAML\Logger::WARNING,
    'language.available' => ['en'],
    'showerrors' => true,
    'debug' => ['backtraces' => false],
    'enable.saml20-idp' => true,
    'enable.shib13-idp' => true,
    'module.enable' => ['exampleauth' => true, 'core' => true, 'saml' => true],
    'session.cookie.secure' => false,
    'session.cookie.samesite' => null,
    'language.cookie.secure' => false,
    'language.cookie.samesite' => null,
    // Artifacts and SOAP logout need a store that is not the PHP session.
    'store.type' => getenv('BENCHMARK') ? 'phpsession' : 'sql',
    'store.sql.dsn' => 'sqlite:/dev/shm/simplesamlphp.sqlite',
    'metadata.sources' => [['type' => 'flatfile', 'directory' => '/peer/metadata']],
]);
