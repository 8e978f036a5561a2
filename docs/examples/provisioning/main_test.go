package main

import (
	"net/url"
	"os"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/browser/browsertest"
	"github.com/fedrig/fedrig/internal/demo"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

// The guide's steps, on free ports.
func TestTheGuide(t *testing.T) {
	file, err := os.ReadFile("fedrig.yaml")
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	NewWithT(t).Expect(os.ReadFile("../../provisioning-application.md")).To(ContainSubstring(string(file)))
	driver := browsertest.Launch(t)

	for delivery, host := range map[string]string{"cookie": "accounts.rp.localhost", "headers": "127.0.0.1"} {
		t.Run(delivery, func(t *testing.T) {
			g := NewWithT(t)
			site, err := web.Listen(web.Site{Host: host})
			g.Expect(err).NotTo(HaveOccurred())
			defer site.Close()
			edit := strings.NewReplacer("http://accounts.rp.localhost:3000", site.URL, "delivery: cookie", "delivery: "+delivery)
			config, err := engine.LoadConfig(xmlcheck.File(t, []byte(edit.Replace(string(file)))))
			g.Expect(err).NotTo(HaveOccurred())
			config.DataDir = t.TempDir()
			running, err := demo.Start(t.Context(), 0, config)
			g.Expect(err).NotTo(HaveOccurred())
			defer running.Close()

			relying, err := url.Parse(running.EngineSP)
			g.Expect(err).NotTo(HaveOccurred())
			moved, settings := strings.NewReplacer("8082", relying.Port()), demoSettings
			settings.usersAPI, settings.returnURL = moved.Replace(settings.usersAPI), moved.Replace(settings.returnURL)
			site.Serve(settings.handler())

			v := browsertest.NewVisitor(t, driver)
			click := func(selector string) *browsertest.Visitor { return v.Rest(v.Session.Click(t.Context(), selector)) }
			v.Open(site.URL)
			g.Expect(v.Page.Status).To(Equal(403))
			v.Open(running.Home)
			click("#provision").Sees("Welcome, carol@example.test")
			click("button").Sees("Signed in as carol@example.test")
			v.Open(running.Home)
			click("#provision").Sees("Signed in as carol@example.test")
		})
	}
}
