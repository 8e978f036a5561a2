package directory_test

import (
	"net"
	"testing"
	"time"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

func openLDAP(t *testing.T, config directory.LDAPConfig) *directory.LDAP {
	t.Helper()
	d, err := directory.NewLDAP(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = d.Close() })
	return d
}

func TestAWrongLDAPSettingIsNamed(t *testing.T) {
	for field, config := range map[string]directory.LDAPConfig{
		"url":           {URL: "http://localhost", BaseDN: "o=a"},
		"baseDN":        {URL: "ldap://localhost"},
		"groupsDN":      {URL: "ldap://localhost", BaseDN: "o=a", GroupsDN: "groups"},
		"startTLS":      {URL: "ldaps://localhost", BaseDN: "o=a", StartTLS: true},
		"password":      {URL: "ldap://localhost", BaseDN: "o=a", BindDN: "cn=admin"},
		"ca":            {URL: "ldap://localhost", BaseDN: "o=a", CA: "no certificate"},
		"nameAttribute": {URL: "ldap://localhost", BaseDN: "o=a", NameAttribute: "uid=*"},
		"linkAttribute": {URL: "ldap://localhost", BaseDN: "o=a", LinkAttribute: "Mail"},
	} {
		_, err := directory.NewLDAP(config)
		gomega.NewWithT(t).Expect(err).To(gomega.HaveField("Field", field))
	}
}

func TestTheLoginIDMayStandOnlyInAValue(t *testing.T) {
	g, d := gomega.NewWithT(t), new(directory.LDAP)
	g.Expect(d.CheckSearch("(&(objectClass=person)(|(mail=%s)(uid=%s)))")).To(gomega.Succeed())
	for _, search := range []string{"mail=alice", "%s=x", "(&(mail=%s)(%s=x))", "(mail=%s"} {
		g.Expect(d.CheckSearch(search)).NotTo(gomega.Succeed(), search)
	}
}

func TestASilentServerIsAnErrorAndNotAnUnknownUser(t *testing.T) {
	g := gomega.NewWithT(t)
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	g.Expect(err).NotTo(gomega.HaveOccurred())
	defer silent.Close()
	for _, config := range []directory.LDAPConfig{{URL: "ldap://"}, {URL: "ldaps://"}, {URL: "ldap://", StartTLS: true}} {
		config.URL += silent.Addr().String()
		config.BaseDN, config.Timeout = "o=a", yamlfile.Duration(20*time.Millisecond)
		_, err := openLDAP(t, config).Lookup(t.Context(), "alice")
		g.Expect(err).To(gomega.HaveOccurred())
		g.Expect(err).NotTo(gomega.MatchError(directory.ErrNotFound))
	}
}
