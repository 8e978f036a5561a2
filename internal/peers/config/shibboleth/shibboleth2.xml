<!-- Debian's default, but for plain HTTP, one partner, and SAML 1.1. -->
<SPConfig xmlns="urn:mace:shibboleth:3.0:native:sp:config" clockSkew="180">
  <OutOfProcess logger="/peer/shibd.logger"/>
  <ApplicationDefaults entityID="urn:peer:shibboleth" REMOTE_USER="nameid" homeURL="/whoami"
      requireConfidentiality="false" requireTransportAuth="false">
    <Sessions lifetime="28800" timeout="3600" relayState="ss:mem" checkAddress="false" handlerSSL="false" cookieProps="http" redirectLimit="exact">
      <SSO entityID="@PARTNER@">SAML2 SAML1</SSO>
      <Logout>SAML2 Local</Logout>
      <Handler type="MetadataGenerator" Location="/Metadata" signing="false"/>
    </Sessions>
    <Errors supportContact="root@localhost"/>
    <MetadataProvider type="XML" validate="true" path="/peer/partner.xml"/>
    <AttributeExtractor type="XML" validate="true">
      <Attributes xmlns="urn:mace:shibboleth:2.0:attribute-map" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
        <Attribute id="nameid" name="urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress"><AttributeDecoder xsi:type="NameIDAttributeDecoder" formatter="$Name"/></Attribute>
        <Attribute id="nameid" name="urn:oasis:names:tc:SAML:1.1:nameid-format:unspecified"><AttributeDecoder xsi:type="NameIDAttributeDecoder" formatter="$Name"/></Attribute>
        <Attribute id="nameid" name="urn:oasis:names:tc:SAML:2.0:nameid-format:persistent"><AttributeDecoder xsi:type="NameIDAttributeDecoder" formatter="$Name"/></Attribute>
        <Attribute id="nameid" name="urn:oasis:names:tc:SAML:2.0:nameid-format:transient"><AttributeDecoder xsi:type="NameIDAttributeDecoder" formatter="$Name"/></Attribute>
        <Attribute id="groups" name="groups" nameFormat="urn:oasis:names:tc:SAML:2.0:attrname-format:basic"/>
        <Attribute id="givenName" name="givenName" nameFormat="urn:oasis:names:tc:SAML:2.0:attrname-format:basic"/>
      </Attributes>
    </AttributeExtractor>
    <CredentialResolver type="File" key="/peer/key.pem" certificate="/peer/cert.pem"/>
  </ApplicationDefaults>
  <SecurityPolicyProvider type="XML" validate="true" path="/etc/shibboleth/security-policy.xml"/>
  <ProtocolProvider type="XML" validate="true" reloadChanges="false" path="/etc/shibboleth/protocols.xml"/>
</SPConfig>
