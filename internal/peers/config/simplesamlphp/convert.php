<?php
// Turns the partner's metadata into the product's own files, which spares it parsing XML on every request.
require '/usr/share/simplesamlphp/lib/_autoload.php';

$source = \SimpleSAML\Metadata\MetaDataStorageSource::getSource(['type' => 'xml', 'file' => '/peer/partner.xml']);
foreach (['saml20-idp-remote', 'saml20-sp-remote', 'shib13-idp-remote', 'shib13-sp-remote'] as $set) {
    file_put_contents("/peer/metadata/$set.php", '<?php $metadata = ' . var_export($source->getMetadataSet($set), true) . ';');
}
