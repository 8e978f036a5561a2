package partnership

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/publicsuffix"

	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Problems are what is wrong with a partnership. One with Missing fields can be saved as Incomplete; one with
// Invalid fields cannot be saved.
type Problems struct{ Missing, Invalid []*yamlfile.FieldError }

// Lack notes a required field that is empty.
func (p *Problems) Lack(field, message string) {
	p.Missing = append(p.Missing, &yamlfile.FieldError{Field: field, Message: message})
}

// Refuse notes a value that cannot work. It does nothing where err is nil.
func (p *Problems) Refuse(field string, err error) {
	if err != nil {
		p.Invalid = append(p.Invalid, &yamlfile.FieldError{Field: field, Message: err.Error()})
	}
}

// Err joins every problem, with prefix before each field's path. It is nil where there are none.
func (p Problems) Err(prefix string) error {
	var all []error
	for _, problem := range slices.Concat(p.Invalid, p.Missing) {
		all = append(all, &yamlfile.FieldError{Field: prefix + problem.Field, Message: problem.Message})
	}
	return errors.Join(all...)
}

// Validate checks all that needs neither the partner's metadata nor the keys. baseURL is the local entity's.
func Validate(p Partnership, baseURL string) Problems {
	var problems Problems
	problems.Refuse("name", CheckName(p.Name))
	if p.Side == "" {
		problems.Refuse("side", errors.New("say which side the engine plays: asserting or relying"))
	}
	checkChoices(&problems, reflect.ValueOf(p), "")
	if p.Partner.Metadata == "" && p.Partner.EntityID == "" {
		problems.Lack("partner.metadata", "give the partner's metadata, as a file, a URL or XML")
	}
	p.validateProtocol(&problems)
	otherSide := map[string]bool{"users": !isZero(p.Users), "assertion": !isZero(p.Assertion)}
	if p.Side == Relying {
		p.validateIdentification(&problems, baseURL)
		p.validateApplication(&problems, baseURL)
		p.validateFailures(&problems)
	} else {
		otherSide = map[string]bool{
			"identification": !isZero(p.Identification), "provisioning": !isZero(p.Provisioning),
			"application": !isZero(p.Application), "failures": !isZero(p.Failures),
		}
		checkMapping(&problems, "assertion.attributes", p.Assertion.Attributes)
	}
	for field, set := range otherSide {
		if set && p.Side != "" {
			problems.Refuse(field, fmt.Errorf("the %s side has no such settings: remove them", p.Side))
		}
	}
	return problems
}

func isZero[T any](group T) bool { return reflect.ValueOf(group).IsZero() }

// CheckName reports a name that would not survive in a path, a file name or a log line.
func CheckName(name string) error {
	if name == "" {
		return errors.New("a name is required")
	}
	if utf8.RuneCountInString(name) > 100 || strings.ContainsFunc(name, unicode.IsControl) || strings.TrimSpace(name) != name || strings.Trim(name, ".") == "" {
		return errors.New("a name has at most 100 characters, not dots alone, no control characters and no space at its ends")
	}
	return nil
}

// checkChoices holds enums and durations to their values, for partnerships that did not come through YAML.
func checkChoices(problems *Problems, value reflect.Value, path string) {
	switch value.Kind() {
	case reflect.Pointer:
		checkChoices(problems, value.Elem(), path)
	case reflect.Struct:
		for field, inner := range value.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			checkChoices(problems, inner, strings.TrimPrefix(path+"."+name, "."))
		}
	case reflect.Slice:
		for i := range value.Len() {
			checkChoices(problems, value.Index(i), fmt.Sprintf("%s[%d]", path, i))
		}
	case reflect.String:
		if enum, ok := value.Interface().(yamlfile.Enum); ok {
			problems.Refuse(path, yamlfile.CheckChoice(value.String(), enum.Choices()))
		}
	case reflect.Int64:
		if value.Int() < 0 {
			problems.Refuse(path, errors.New("a duration cannot be negative"))
		}
	}
}

func (p Partnership) validateProtocol(problems *Problems) {
	for _, binding := range p.SSO.Bindings {
		problems.Refuse("sso.bindings", yamlfile.CheckChoice(string(binding), []string{"post", "artifact"}))
	}
	problems.Refuse("sso.requestBinding", yamlfile.CheckChoice(string(p.SSO.RequestBinding), []string{"redirect", "post"}))
	problems.Refuse("logout.binding", yamlfile.CheckChoice(string(p.Logout.Binding), []string{"redirect", "post", "soap"}))
	if !strings.Contains(p.SSO.Format(), ":") {
		problems.Refuse("sso.nameIDFormat", yamlfile.CheckChoice(p.SSO.NameIDFormat, []string{"email", "persistent", "transient", "unspecified"}))
	}
	if p.Signing.Hash == "sha1" && !p.Signing.AllowWeak {
		problems.Refuse("signing.hash", errors.New("SHA-1 is weak: use sha256, or switch on signing.allowWeak"))
	}
	if channel := p.BackChannel; channel.Proof == ByBasic || channel.Username+channel.Password != "" {
		need(problems, "backChannel.username", channel.Username, "Basic credentials need a user name")
		need(problems, "backChannel.password", channel.Password, "Basic credentials need a password")
	}
	if p.Protocol != SAML11 {
		return
	}
	for field, set := range map[string]bool{
		"encryption": p.Encryption.Assertion || p.Encryption.NameID || p.Encryption.Attributes, "context.classes": len(p.Context.Classes) > 0,
		"signing.requests": p.Signing.Requests, "sso.requestBinding": p.SSO.RequestBinding != "", "sso.refuseUnsolicited": p.SSO.RefuseUnsolicited,
		"failures.invalidRequest": p.Failures.InvalidRequest.URL != "", "failures.unauthorizedAccess": p.Failures.UnauthorizedAccess.URL != "",
		"failures.serverError": p.Failures.ServerError.URL != "",
	} {
		if set {
			problems.Refuse(field, errors.New("SAML 1.1 does not have this: remove it, or use saml2"))
		}
	}
}

func need(problems *Problems, field, value, message string) {
	if value == "" {
		problems.Lack(field, message)
	}
}

func checkURL(problems *Problems, field, value string) bool {
	if value == "" {
		return false
	}
	_, err := web.ParseURL(value)
	problems.Refuse(field, err)
	return err == nil
}

func checkMapping(problems *Problems, field string, rules []Mapping) {
	for i, rule := range rules {
		problems.Refuse(fmt.Sprintf("%s[%d]", field, i), rule.Check())
	}
}

var searchForm = regexp.MustCompile(`=.*%s`)

func (p Partnership) validateIdentification(problems *Problems, baseURL string) {
	if !searchForm.MatchString(p.Identification.SearchOrDefault()) {
		problems.Refuse("identification.search", errors.New("the search needs %s where the login ID goes, as in mail=%s"))
	}
	provisioning := p.Provisioning
	if provisioning.Type == LocalLinking && !p.SSO.AllowCreate {
		problems.Refuse("provisioning.type", errors.New("local account linking requires Allow/Create: switch on sso.allowCreate"))
	}
	if provisioning.Type != Remote {
		return
	}
	need(problems, "provisioning.url", provisioning.URL, "remote provisioning needs the application's URL")
	need(problems, "provisioning.secret", provisioning.Secret, "remote provisioning needs a secret that the application shares")
	if checkURL(problems, "provisioning.url", provisioning.URL) && provisioning.Delivery != ProvisionByHeaders {
		_, err := provisioning.Cookie.DomainFor(baseURL, provisioning.URL)
		problems.Refuse("provisioning.url", err)
	}
	checkCarriers(problems, "provisioning", provisioning.Cookie, provisioning.HeaderPrefix)
}

func (p Partnership) validateApplication(problems *Problems, baseURL string) {
	application := p.Application
	if application.Delivery == DeliverOpenFormat || application.Delivery == DeliverHeaders {
		need(problems, "application.secret", application.Secret, "this delivery needs a secret that the application shares")
	}
	byCookie := application.Delivery == DeliverOpenFormat || application.Delivery == DeliverCookies
	if byCookie || application.Delivery == DeliverHeaders || application.IgnoreRelayState {
		need(problems, "application.target", application.Target, "these settings need the application's URL")
	}
	if checkURL(problems, "application.target", application.Target) && byCookie {
		_, err := application.Cookie.DomainFor(baseURL, application.Target)
		problems.Refuse("application.target", err)
	}
	for i, origin := range application.AllowedOrigins {
		checkURL(problems, fmt.Sprintf("application.allowedOrigins[%d]", i), origin)
	}
	checkCarriers(problems, "application", application.Cookie, application.HeaderPrefix)
	checkMapping(problems, "application.mapping", application.Mapping)
}

func checkCarriers(problems *Problems, group string, cookie Cookie, headerPrefix string) {
	const anySecret = "the secret is checked by itself"
	problems.Refuse(group+".cookie.name", openformat.Cookie{Name: cookie.Name, Secret: anySecret}.Validate())
	problems.Refuse(group+".cookie.keyBits", openformat.Cookie{KeyBits: cookie.KeyBits, Secret: anySecret}.Validate())
	problems.Refuse(group+".headerPrefix", openformat.Headers{Prefix: headerPrefix, Secret: anySecret}.Validate())
}

func (p Partnership) validateFailures(problems *Problems) {
	for field, value := range reflect.ValueOf(p.Failures).Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		checkURL(problems, "failures."+name+".url", value.Interface().(Redirect).URL)
	}
}

// DomainFor returns the Domain attribute by which a cookie set at engineURL reaches applicationURL.
// It is empty where the two share a host.
func (c Cookie) DomainFor(engineURL, applicationURL string) (string, error) {
	hostOf := func(text string) string {
		parsed, err := url.Parse(text)
		if err != nil {
			return ""
		}
		return strings.ToLower(parsed.Hostname())
	}
	engine, application := hostOf(engineURL), hostOf(applicationURL)
	within := func(host, domain string) bool { return strings.HasSuffix("."+host, "."+domain) }
	domain := strings.ToLower(strings.TrimPrefix(c.Domain, "."))
	if engine == application && (domain == "" || domain == engine) {
		return "", nil
	}
	if domain == "" {
		for domain = engine; domain != "" && !within(application, domain); {
			_, domain, _ = strings.Cut(domain, ".")
		}
	}
	if suffix, _ := publicsuffix.PublicSuffix(domain); suffix == domain || net.ParseIP(engine) != nil || !within(engine, domain) || !within(application, domain) {
		return "", fmt.Errorf("cookie delivery needs the engine (%s) and the application (%s) in one cookie domain: move one, or deliver by headers", engine, application)
	}
	return domain, nil
}
