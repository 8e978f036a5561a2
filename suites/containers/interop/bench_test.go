//go:build interop

package interop

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
	"github.com/beevik/etree"
	"github.com/onsi/gomega"
	"golang.org/x/sync/errgroup"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/peers"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/mocksp"
)

// users is how many ask at once. Each has a session of their own, since PHP locks a session during a request.
const users = 4

// BenchmarkSignedResponses compares two IdPs, each a process of its own with its default store, and the RSA
// signature that neither can avoid. The load comes from this process, so it shares their cores.
func BenchmarkSignedResponses(b *testing.B) {
	g, sp := gomega.NewWithT(b), mocksp.New(b, mocksp.Config{Host: "mock-sp.localhost"})

	key, err := rsa.GenerateKey(rand.Reader, 2048)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	measure(b, "bare-RSA", func(int) error {
		_, err := rsa.SignPKCS1v15(nil, key, crypto.SHA256, make([]byte, crypto.SHA256.Size()))
		return err
	})

	config := bothSides()
	config.Entities[0].BaseURL = fmt.Sprint("http://idp.localhost:", peers.FreePort(b))
	config.Partnerships = []engine.Partnership{{Name: "mock-sp", Side: "asserting", Partner: engine.Partner{Metadata: sp.URL + "/metadata"}}}
	newProcess(b, config).launch(b)()
	measure(b, "engine", signOns(b, config.Entities[0].BaseURL+public+"saml2sso?SPID="+sp.EntityID))

	site := peers.NewSite(b, peers.SimpleSAMLphp)
	site.Start(b, peers.Partner{EntityID: sp.EntityID, URL: sp.URL, Metadata: sp.Metadata()}, map[string]string{"BENCHMARK": "yes"})
	measure(b, "SimpleSAMLphp", signOns(b, site.URL+simpleSAMLphpIdP+"SSOService.php?spentityid="+sp.EntityID))
}

func measure(b *testing.B, name string, once func(user int) error) {
	b.Run(name, func(b *testing.B) {
		var load errgroup.Group
		for user := range users {
			load.Go(func() (err error) {
				for i := user; i < b.N && err == nil; i += users {
					err = once(user)
				}
				return err
			})
		}
		if err := load.Wait(); err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "signed/s")
	})
}

// signOns logs every user in at the link, and returns what fetches one more response from it.
func signOns(b *testing.B, link string) func(user int) error {
	var clients [users]*http.Client
	for i := range clients {
		clients[i] = web.Client(10*time.Second, nil)
		clients[i].Jar, _ = cookiejar.New(nil)
		b.Cleanup(clients[i].CloseIdleConnections)
		action, form := formOf(b)(clients[i].Get(link)) //nolint:bodyclose // formOf does
		form.Set("username", "alice")
		form.Set("password", "alice")
		_, form = formOf(b)(clients[i].PostForm(action, form)) //nolint:bodyclose // formOf does

		g, response := gomega.NewWithT(b), etree.NewDocument()
		g.Expect(response.ReadFrom(base64.NewDecoder(base64.StdEncoding, bytes.NewBufferString(form.Get("SAMLResponse"))))).NotTo(gomega.BeZero())
		g.Expect(response.FindElements("//Signature/..")).To(gomega.ConsistOf(gomega.HaveField("Tag", "Assertion")))
	}
	return func(user int) error {
		response, err := clients[user].Get(link)
		if err != nil {
			return err
		}
		defer response.Body.Close()
		page, err := io.ReadAll(response.Body)
		if err == nil && !bytes.Contains(page, []byte(`name="SAMLResponse"`)) {
			err = fmt.Errorf("%s with no SAMLResponse: %.500s", response.Status, page)
		}
		return err
	}
}

// formOf returns the address and the hidden fields of the first form in an answer.
func formOf(b *testing.B) func(*http.Response, error) (string, url.Values) {
	return func(response *http.Response, err error) (string, url.Values) {
		g := gomega.NewWithT(b)
		g.Expect(response, err).To(gomega.HaveHTTPStatus(http.StatusOK))
		defer response.Body.Close()
		page, err := goquery.NewDocumentFromReader(response.Body)
		g.Expect(err).NotTo(gomega.HaveOccurred())
		form, fields := page.Find("form").First(), url.Values{}
		for _, field := range form.Find("[type=hidden]").EachIter() {
			fields.Set(field.AttrOr("name", ""), field.AttrOr("value", ""))
		}
		action, err := response.Request.URL.Parse(form.AttrOr("action", ""))
		g.Expect(err).NotTo(gomega.HaveOccurred())
		return action.String(), fields
	}
}
