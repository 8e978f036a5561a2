package inspect_test

import (
	"crypto"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"html"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/inspect"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	mt "github.com/fedrig/fedrig/internal/message/messagetest"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func trusting(t testing.TB) inspect.Options {
	return inspect.Options{Trusted: []*x509.Certificate{mt.IdPKey(t).Certificate}, Keys: []keys.Pair{mt.SPKey(t)}, Audience: mt.SP, At: mt.Now()}
}

func read(t testing.TB, text string, options inspect.Options) *inspect.Report {
	t.Helper()
	report, err := inspect.Inspect([]byte(text), options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func broken(report *inspect.Report) string {
	var ids []string
	for _, finding := range report.Broken {
		ids = append(ids, finding.ID)
	}
	return strings.Join(ids, " ")
}

func encode(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }

func wrap(text, lineBreak string) string {
	return regexp.MustCompile(`.{60}`).ReplaceAllString(text, "${0}"+lineBreak)
}

// within changes the content of each element with that local name.
func within(xml, name string, change func(string) string) string {
	element := regexp.MustCompile(`(?s)(<\w+:` + name + `>)(.*?)(</\w+:` + name + `>)`)
	return element.ReplaceAllStringFunc(xml, func(found string) string {
		parts := element.FindStringSubmatch(found)
		return parts[1] + change(parts[2]) + parts[3]
	})
}

// Each of these is the same response, as real partners send it or as people paste it.
func TestOrdinaryResponses(t *testing.T) {
	signedAfter := func(pairs ...string) string { return mt.Sign(t, mt.Edit(t, mt.Response, pairs...), "Assertion") }
	signed := signedAfter()
	spaced := func(lineBreak string) string {
		xml := signed
		for _, name := range []string{"SignatureValue", "X509Certificate"} {
			xml = within(xml, name, func(value string) string { return lineBreak + wrap(value, lineBreak) + lineBreak })
		}
		return xml
	}
	renamed := func(pairs ...string) string {
		return mt.Sign(t, strings.NewReplacer(pairs...).Replace(mt.Response), "Assertion")
	}
	encrypted := func(options xmlenc.Options) string {
		return mt.Sign(t, mt.Encrypt(t, signed, "Assertion", options), ".")
	}
	modulus := base64.StdEncoding.EncodeToString(mt.IdPKey(t).Certificate.PublicKey.(*rsa.PublicKey).N.Bytes())
	reissued := must(keys.Certify(mt.IdPKey(t).Key, "reissued", mt.Now(), mt.Now().Add(time.Hour)))
	utf16 := func(order unicode.Endianness, text string) string {
		return must(unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(text))
	}
	form := "SAMLResponse=" + url.QueryEscape(encode(signed)) + "&RelayState=%2Fpage"

	for name, text := range map[string]string{
		"clean":            signed,
		"byte-order mark":  "\uFEFF" + signed,
		"UTF-16LE":         utf16(unicode.LittleEndian, `<?xml version="1.0" encoding="UTF-16"?>`+signed),
		"UTF-16BE":         utf16(unicode.BigEndian, signed),
		"ISO-8859-1":       must(charmap.ISO8859_1.NewEncoder().String(`<?xml version="1.0" encoding="ISO-8859-1"?>` + signed)),
		"CRLF":             strings.ReplaceAll(signedAfter("<saml:Subject>", "\n<saml:Subject>\n"), "\n", "\r\n"),
		"comment first":    "\n\n<!-- captured -->\n" + signed,
		"numbered prefix":  renamed("samlp:", "ns1:", ":samlp", ":ns1", "saml:", "ns2:", ":saml=", ":ns2="),
		"no prefix":        renamed("<saml:", "<", "</saml:", "</", ":saml=", "="),
		"inclusive list":   mt.SignWith(t, mt.Edit(t, mt.Response, " ID=", ` xmlns:xs="`+urn.XS+`" ID=`), "Assertion", mt.IdPKey(t), xmlsig.Options{InclusivePrefixes: "xs"}),
		"indented base64":  spaced("\n \t"),
		"&#13; in base64":  spaced("&#13;\n"),
		"&#xD; in text":    signedAfter("<saml:Subject>", "&#xD;\n<saml:Subject>"),
		"long fraction":    signedAfter("03:09:00Z", "03:09:00.0000000000Z"),
		"zero offset":      signedAfter("03:09:00Z", "03:09:00+00:00"),
		"no zone":          signedAfter("03:09:00Z", "03:09:00"),
		"response signed":  mt.Sign(t, mt.Response, "."),
		"no KeyInfo":       regexp.MustCompile(`<ds:KeyInfo>.*</ds:KeyInfo>`).ReplaceAllString(signed, ""),
		"bare key":         within(signed, "KeyInfo", func(string) string { return fmt.Sprintf(bareKey, modulus) }),
		"reissued":         mt.SignWith(t, mt.Response, "Assertion", reissued, xmlsig.Options{}),
		"no NotBefore":     signedAfter(` NotBefore="2030-01-02T03:03:00Z"`, ""),
		"two audiences":    signedAfter("<saml:Audience>", "<saml:Audience>urn:example:other</saml:Audience><saml:Audience>"),
		"two confirmation": signedAfter(mt.Confirmation, strings.Replace(mt.Confirmation, "03:08", "03:01", 1)+mt.Confirmation),
		"comment in name":  mt.Edit(t, signed, "alice@example", "alice@example<!-- -->"),

		"GCM, key inside":   encrypted(xmlenc.Options{}),
		"CBC, key beside":   encrypted(xmlenc.Options{Cipher: xmlenc.AES128CBC, KeyBeside: true}),
		"OAEP with SHA-256": encrypted(xmlenc.Options{KeyTransport: xmlenc.OAEP11, Digest: crypto.SHA256}),
		"encrypted parts":   mt.Sign(t, mt.Encrypt(t, mt.Encrypt(t, mt.Response, "//NameID", xmlenc.Options{}), "//Attribute", xmlenc.Options{}), "."),

		"base64":           encode(signed) + "\n",
		"wrapped base64":   wrap(encode(signed), "\r\n"),
		"base64 in UTF-16": utf16(unicode.LittleEndian, encode(signed)+"\r\n"),
		"URL-safe base64":  base64.RawURLEncoding.EncodeToString([]byte(signed)),
		"quoted base64":    `"` + encode(signed) + `"`,
		"escaped base64":   url.QueryEscape(encode(signed)),
		"deflated":         binding.Deflate([]byte(signed)),
		"labelled":         "SAMLResponse: " + encode(signed),
		"form body":        form + "\n",
		"RelayState first": "RelayState=/a?b&SAMLResponse=" + url.QueryEscape(encode(signed)),
		"unescaped form":   "SAMLResponse=" + encode(signed),
		"HTML form":        `<!DOCTYPE html><form><input type=hidden name="SAMLResponse" value="` + html.EscapeString(encode(signed)) + `"></form>`,
		"artifact response": string(binding.Envelope([]byte(mt.Sign(t,
			mt.Edit(t, mt.ArtifactResponse, "</samlp:Status>", "</samlp:Status>"+mt.Response), ".")))),
		"SAML 1.1": mt.Sign(t, mt.Response11, "."),
		"WS-Trust": `<t:RequestSecurityTokenResponse xmlns:t="urn:example:trust" xmlns:saml="` + urn.Assertion + `"><t:RequestedSecurityToken>` +
			regexp.MustCompile(`<saml:Assertion.*</saml:Assertion>`).FindString(signed) + `</t:RequestedSecurityToken></t:RequestSecurityTokenResponse>`,
	} {
		t.Run(name, func(t *testing.T) {
			r := read(t, text, trusting(t))
			if r.Issuer != mt.IdP || r.Subject != mt.User || r.Signature != message.Valid || broken(r) != "" ||
				!r.NotOnOrAfter.Equal(time.Date(2030, 1, 2, 3, 9, 0, 0, time.UTC)) || !slices.Equal(r.Attributes[0].Values, []string{"Zoë"}) {
				t.Error(r.Text())
			}
		})
	}
}

const bareKey = `<ds:KeyValue><ds:RSAKeyValue><ds:Modulus>%s</ds:Modulus><ds:Exponent>AQAB</ds:Exponent></ds:RSAKeyValue></ds:KeyValue>`

func TestOrdinaryRedirects(t *testing.T) {
	request := mt.Edit(t, mt.AuthnRequest, mt.Service, mt.Service+"?tenant=1")
	sign := func(query string) string { return must(binding.SignQuery(query, mt.IdPKey(t), 0)) }
	query := binding.RedirectQuery(binding.Request, []byte(request), "/a b")
	reversed := strings.Split(sign(query), "&")
	slices.Reverse(reversed)
	link := mt.Service + "?tenant=1&" + sign(query)
	for name, text := range map[string]string{
		"URL with a query":   link + "\r\n",
		"lower-case escapes": sign(regexp.MustCompile(`%..`).ReplaceAllStringFunc(query, strings.ToLower)),
		"another order":      mt.Service + "?" + strings.Join(reversed, "&") + "#top",
		"wrapped by a mail":  wrap(link, "\n"),
		"from page source":   html.EscapeString(link),
		"request line":       "GET /saml?" + sign(query) + " HTTP/1.1\r\nHost: idp.example.test\r\n",
	} {
		t.Run(name, func(t *testing.T) {
			if r := read(t, text, trusting(t)); r.Kind != "AuthnRequest" || r.Issuer != mt.SP || r.RelayState != "/a b" || r.Signature != message.Valid || broken(r) != "" {
				t.Error(r.Text())
			}
		})
	}
	if r := read(t, strings.Replace(link, "%2Fa", "%2Fb", 1), trusting(t)); r.Signature != message.Invalid {
		t.Errorf("with another RelayState, the signature is %s", r.Signature)
	}
	if r := read(t, strings.Replace(link, "idp.", "other.", 1), trusting(t)); broken(r) != "message.destination" {
		t.Errorf("at another site, it breaks %q", broken(r))
	}
}

func withGroups(t testing.TB, count int) string {
	var groups strings.Builder
	for i := range count {
		fmt.Fprintf(&groups, `<saml:Attribute Name="group"><saml:AttributeValue>g%d</saml:AttributeValue></saml:Attribute>`, i)
	}
	groups.WriteString(`<saml:Attribute Name="group"><saml:AttributeValue/></saml:Attribute></saml:AttributeStatement>`)
	return mt.Sign(t, mt.Edit(t, mt.Response, "</saml:AttributeStatement>", groups.String()), "Assertion")
}

func TestRepeatedAttributesAreMerged(t *testing.T) {
	r := read(t, withGroups(t, 5000), trusting(t))
	if groups := r.Attributes[1].Values; len(r.Attributes) != 2 || len(groups) != 5001 || groups[4999] != "g4999" || groups[5000] != "" || r.Signature != message.Valid {
		t.Error(r.Text())
	}
}

func TestValuesAreKeptExactly(t *testing.T) {
	const issuer = `https://idp.example.test/a b?c="d"&e='f'`
	r := read(t, mt.Edit(t, mt.LogoutRequest, mt.IdP, html.EscapeString(issuer), "03:09:00Z", "05:39:00+02:30",
		"<saml:NameID", `<saml:NameID NameQualifier="a" SPNameQualifier="b " SPProvidedID="c"`), trusting(t))
	want := message.NameID{Value: mt.User, Format: urn.FormatEmail, NameQualifier: "a", SPNameQualifier: "b ", SPProvidedID: "c"}
	if r.Issuer != issuer || *r.NameID != want || !r.NotOnOrAfter.Equal(time.Date(2030, 1, 2, 3, 9, 0, 0, time.UTC)) {
		t.Error(r.Text())
	}
}

func TestWeakOrExpiredIsValidWithAWarning(t *testing.T) {
	weak := read(t, mt.SignWith(t, mt.Response, ".", mt.IdPKey(t), xmlsig.Options{Hash: crypto.SHA1}), trusting(t))
	options := trusting(t)
	options.Trusted[0] = must(keys.Certify(mt.IdPKey(t).Key, "old", mt.Now().AddDate(-2, 0, 0), mt.Now().AddDate(-1, 0, 0))).Certificate
	expired := read(t, mt.Sign(t, mt.Response, "."), options)
	for want, r := range map[string]*inspect.Report{"sha1": weak, "expired": expired} {
		if r.Signature != message.Valid || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], want) || r.BreaksMust() {
			t.Error(r.Text())
		}
	}
}
