package keys

import (
	"crypto/x509"
	"encoding/asn1"
	"errors"
	"math/big"
	"slices"

	"golang.org/x/crypto/cryptobyte"
	tag "golang.org/x/crypto/cryptobyte/asn1"
)

// parseDER is x509.ParseCertificates, but also takes the negative serial numbers that real partners publish.
// The library does so only under a GODEBUG setting, which a program that imports fedrig would have to know of.
func parseDER(der []byte) ([]*x509.Certificate, error) {
	var certificates []*x509.Certificate
	for rest := cryptobyte.String(slices.Clone(der)); !rest.Empty(); {
		var one cryptobyte.String
		if !rest.ReadASN1Element(&one, tag.SEQUENCE) {
			return nil, errors.New("not a certificate")
		}
		certificate, err := parseWithAnySerial(one)
		if err != nil {
			return nil, err
		}
		certificates = append(certificates, certificate)
	}
	return certificates, nil
}

func parseWithAnySerial(der cryptobyte.String) (*x509.Certificate, error) {
	var signed, fields, encoded, digits cryptobyte.String
	whole := der
	found := whole.ReadASN1(&signed, tag.SEQUENCE) && signed.ReadASN1(&fields, tag.SEQUENCE) &&
		fields.SkipOptionalASN1(tag.Tag(0).Constructed().ContextSpecific()) && fields.ReadASN1Element(&encoded, tag.INTEGER)
	var serial *big.Int
	if _, err := asn1.Unmarshal(encoded, &serial); !found || err != nil || serial.Sign() >= 0 || !encoded.ReadASN1(&digits, tag.INTEGER) {
		return x509.ParseCertificate(der)
	}
	// The certificate's raw fields point into der, so they get the true byte back too.
	first := digits[0]
	digits[0] = 1
	certificate, err := x509.ParseCertificate(der)
	digits[0] = first
	if err == nil {
		certificate.SerialNumber = serial
	}
	return certificate, err
}
