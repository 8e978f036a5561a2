package mockprovisioner

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"

	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/ldapconn"
)

var errExists = errors.New("the account exists already")

// account is the body that the engine's users API takes.
type account struct {
	Name       string              `json:"name"`
	Attributes map[string][]string `json:"attributes"`
}

// create makes an account that the engine will find by loginID. It returns errExists if that name is taken.
func (e Engine) create(ctx context.Context, client *http.Client, loginID string, delivered []openformat.Attribute) error {
	loginAttribute := cmp.Or(e.LoginAttribute, "mail")
	a := account{Name: loginID, Attributes: map[string][]string{loginAttribute: {loginID}}}
	for _, attribute := range delivered {
		if !strings.EqualFold(attribute.Name, loginAttribute) {
			a.Attributes[attribute.Name] = append(a.Attributes[attribute.Name], attribute.Values...)
		}
	}
	if e.LDAP != nil {
		return e.LDAP.add(ctx, a, loginAttribute)
	}
	return e.post(ctx, client, a)
}

func (e Engine) post(ctx context.Context, client *http.Client, a account) error {
	body, err := json.Marshal(a)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, e.UsersAPI, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+e.Token)
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	switch response.StatusCode {
	case http.StatusCreated:
		return nil
	case http.StatusConflict:
		return errExists
	}
	reason, _ := io.ReadAll(io.LimitReader(response.Body, 500))
	return fmt.Errorf("%s answered %s: %s", e.UsersAPI, response.Status, bytes.TrimSpace(reason))
}

func (l *LDAP) dialer() (*ldapconn.Dialer, error) {
	if err := ldapconn.CheckDN("baseDN", l.BaseDN); err != nil {
		return nil, err
	}
	return ldapconn.NewDialer(ldapconn.Settings{URL: l.URL, StartTLS: l.StartTLS, CA: []byte(l.CA), BindDN: l.BindDN, Password: l.Password})
}

// add writes the entry, with those of the delivered attributes that inetOrgPerson takes as free text.
func (l *LDAP) add(ctx context.Context, a account, loginAttribute string) error {
	entry := map[string][]string{"objectclass": {"inetOrgPerson"}, "uid": {a.Name}, "cn": {a.Name}, "sn": {a.Name}}
	for _, name := range []string{"cn", "sn", "givenName", "displayName", "title", "mail", loginAttribute} {
		if values := a.Attributes[name]; len(values) > 0 && values[0] != "" {
			entry[strings.ToLower(name)] = values[:1]
		}
	}
	request := ldap.NewAddRequest("uid="+ldap.EscapeDN(a.Name)+","+l.BaseDN, nil)
	for _, name := range slices.Sorted(maps.Keys(entry)) {
		request.Attribute(name, entry[name])
	}

	dialer, err := l.dialer()
	if err != nil {
		return err
	}
	conn, err := dialer.Dial(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	err = conn.Add(request)
	if ldap.IsErrorWithCode(err, ldap.LDAPResultEntryAlreadyExists) {
		return errExists
	}
	return err
}
