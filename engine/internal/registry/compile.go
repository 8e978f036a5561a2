package registry

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/fedrig/fedrig/engine/internal/keyring"
	"github.com/fedrig/fedrig/engine/internal/limits"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// compile joins a partnership, whose files have been inlined, to what it names. What is wrong with the
// partnership is in the entry's Problems; the error is the store's.
func (r *Registry) compile(ctx context.Context, p partnership.Partnership) (*Entry, error) {
	p.Protocol = cmp.Or(p.Protocol, partnership.SAML2)
	entry := &Entry{Partnership: p, Role: &metadata.Role{}, Limits: limits.Reading(r.Limits, r.Limits.MessageBytes)}
	at := slices.IndexFunc(r.Entities, func(l *Local) bool { return l.Side == p.Side && (p.Entity == "" || l.Name == p.Entity) })
	if at < 0 {
		if entry.Problems = partnership.Validate(p, ""); len(entry.Problems.Invalid) == 0 || p.Entity != "" {
			entry.Problems.Refuse("entity", fmt.Errorf("there is no %s local entity %q: add it under entities", p.Side, p.Entity))
		}
		return entry, nil
	}
	entry.Local = r.Entities[at]
	entry.Entity = entry.Local.Name
	entry.Problems = partnership.Validate(p, entry.Local.BaseURL)
	r.joinDirectory(entry)
	if err := r.joinKeys(ctx, entry); err != nil {
		return nil, err
	}
	if p.Partner.Metadata != "" {
		entry.joinPartner()
	}
	r.joinBackChannel(entry)
	return entry, nil
}

func (r *Registry) joinDirectory(entry *Entry) {
	entry.Accounts = r.Directories[cmp.Or(entry.Directory, EmbeddedDirectory)]
	if entry.Accounts == nil {
		entry.Problems.Refuse("directory", yamlfile.CheckChoice(entry.Directory, slices.Sorted(maps.Keys(r.Directories))))
	} else if entry.Side == partnership.Relying {
		entry.Problems.Refuse("identification.search", entry.Accounts.CheckSearch(entry.Identification.SearchOrDefault()))
	}
}

func (r *Registry) joinKeys(ctx context.Context, entry *Entry) error {
	get := func(field, alias string) (keys.Pair, error) {
		pair, err := r.Keys.Get(ctx, cmp.Or(alias, entry.Local.KeyAliases[0]))
		if errors.Is(err, keyring.ErrUnknown) {
			entry.Problems.Refuse(field, err)
			return entry.Local.Keys[0], nil
		}
		return pair, err
	}
	var err error
	if entry.Key, err = get("signing.key", entry.Signing.Key); err != nil {
		return err
	}
	entry.DecryptionKeys = entry.Local.Keys
	if entry.Encryption.Key == "" {
		return nil
	}
	pair, err := get("encryption.key", entry.Encryption.Key)
	if err == nil && !IsRSA(pair.Certificate) {
		entry.Problems.Refuse("encryption.key", errors.New("only an RSA key can decrypt: choose one"))
	}
	entry.DecryptionKeys = append([]keys.Pair{pair}, entry.Local.Keys...)
	return err
}

func (e *Entry) joinPartner() {
	const field = "partner.metadata"
	var err error
	if e.Remote, err = metadata.ParseOne([]byte(e.Partner.Metadata), e.Partner.EntityID); err != nil {
		e.Problems.Refuse(field, err)
		return
	}
	role, want := e.Remote.IdP, "an identity provider (IDPSSODescriptor)"
	if e.Side == partnership.Asserting {
		role, want = e.Remote.SP, "a service provider (SPSSODescriptor)"
	}
	if role == nil {
		e.Problems.Refuse(field, fmt.Errorf("%q is not %s, which the %s side needs: check the side", e.Remote.EntityID, want, e.Side))
		return
	}
	if (e.Protocol == partnership.SAML2 && !role.SAML2()) || (e.Protocol == partnership.SAML11 && !role.SAML11()) {
		e.Problems.Refuse("protocol", fmt.Errorf("the partner's metadata does not offer %s: choose the other protocol", e.Protocol))
		return
	}
	e.Role = role
	e.Trusted = append(slices.Clone(role.Signing), e.parseCertificates("partner.certificates", e.Partner.Certificates)...)
	if len(e.Trusted) == 0 && (e.Side == partnership.Relying || e.Signing.Requests) {
		e.Problems.Lack("partner.certificates", "the partner's metadata has no signing certificate: give one here")
	}
	if encryption := e.Encryption; e.Side == partnership.Asserting && e.EncryptionCertificate() == nil &&
		(encryption.Assertion || encryption.NameID || encryption.Attributes) {
		e.Problems.Refuse("encryption", errors.New("the partner's metadata has no RSA certificate to encrypt for"))
	}
	if chosen := e.SSO.RequestBinding; chosen != "" && e.Side == partnership.Relying && e.Protocol == partnership.SAML2 &&
		len(role.SingleSignOn.With(chosen.URI(e.Protocol))) == 0 {
		e.Problems.Refuse("sso.requestBinding", fmt.Errorf("the partner's metadata has no SingleSignOnService for %s", chosen))
	}
	if chosen := e.Logout.Binding; chosen != "" && len(role.SingleLogout.With(chosen.URI(partnership.SAML2))) == 0 {
		e.Problems.Refuse("logout.binding", fmt.Errorf("the partner's metadata has no SingleLogoutService for %s", chosen))
	}
	e.enableBindings()
}

func (e *Entry) enableBindings() {
	for _, binding := range [...]partnership.Binding{partnership.POST, partnership.Artifact} {
		offered := len(e.Role.AssertionConsumer.With(binding.URI(e.Protocol))) > 0
		if e.Side == partnership.Relying {
			offered = binding == partnership.POST || len(e.Role.ArtifactResolution.With(partnership.SOAP.URI(e.Protocol))) > 0
		}
		chosen := slices.Contains(e.SSO.Bindings, binding)
		if chosen && !offered {
			e.Problems.Refuse("sso.bindings", fmt.Errorf("the partner's metadata has no endpoint for %s", binding))
		}
		if offered && (chosen || len(e.SSO.Bindings) == 0) {
			e.Bindings = append(e.Bindings, binding)
		}
	}
	if len(e.Bindings)+len(e.SSO.Bindings) == 0 {
		e.Problems.Refuse("partner.metadata", fmt.Errorf("the metadata has no AssertionConsumerService for %s or %s",
			urn.Short(partnership.POST.URI(e.Protocol)), urn.Short(partnership.Artifact.URI(e.Protocol))))
	}
}

func (e *Entry) parseCertificates(field string, texts []string) []*x509.Certificate {
	var all []*x509.Certificate
	for i, text := range texts {
		certificates, err := keys.ParseCertificates([]byte(text))
		e.Problems.Refuse(fmt.Sprintf("%s[%d]", field, i), err)
		all = append(all, certificates...)
	}
	return all
}

// joinBackChannel trusts the system's authorities, the partnership's own, and any key in the partner's metadata.
func (r *Registry) joinBackChannel(entry *Entry) {
	authorities, pinned := entry.parseCertificates("backChannel.trust", entry.BackChannel.Trust), entry.Trusted
	config := web.Trusting(authorities, pinned)
	if entry.BackChannel.Proof.Allows(partnership.ByCertificate) {
		config.Certificates = []tls.Certificate{entry.Key.TLS()}
	}
	entry.Channel = binding.BackChannel{
		Client: web.Client(time.Duration(r.Limits.BackChannelTime), config),
		Limits: limits.Reading(r.Limits, r.Limits.BackChannelBytes),
	}
	if entry.BackChannel.Proof.Allows(partnership.ByBasic) {
		entry.Channel.Username, entry.Channel.Password = entry.BackChannel.Username, entry.BackChannel.Password
	}
}
