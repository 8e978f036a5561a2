package engine

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"golang.org/x/crypto/bcrypt"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

const configVersion = 1

// LoadConfig reads a configuration file. Files that it names are relative to it, and a secret written as ${NAME}
// comes from the environment.
func LoadConfig(path string) (Config, error) {
	var config Config
	document, err := yamlfile.Load(path, &config)
	if err != nil {
		return Config{}, err
	}
	config.source = document
	if config.Version != configVersion {
		return Config{}, config.locate(fieldError("version", fmt.Errorf("this fedrig reads version %d: put `version: %[1]d` at the top", configVersion)))
	}
	config.anchorFiles(filepath.Dir(path))
	return config, config.locate(config.expandSecrets())
}

func fieldError(field string, err error) error {
	if err == nil {
		return nil
	}
	return &yamlfile.FieldError{Field: field, Message: err.Error()}
}

func (c Config) locate(err error) error {
	if _, ok := errors.AsType[*yamlfile.FieldError](err); ok {
		return c.source.Locate(err)
	}
	return err
}

func (c *Config) anchorFiles(folder string) {
	anchor := func(value *string) {
		if yamlfile.NamesFile(*value) && !filepath.IsAbs(*value) {
			*value = filepath.Join(folder, *value)
		}
	}
	for i := range c.Directories {
		anchor(&c.Directories[i].CA)
	}
	for i := range c.Keys {
		anchor(&c.Keys[i].Key)
		anchor(&c.Keys[i].Certificate)
	}
	for i := range c.Partnerships {
		p := &c.Partnerships[i]
		anchor(&p.Partner.Metadata)
		for _, list := range [...][]string{p.Partner.Certificates, p.BackChannel.Trust} {
			for j := range list {
				anchor(&list[j])
			}
		}
	}
}

// secrets points at every secret, by its field's path.
func (c *Config) secrets() map[string]*string {
	secrets := map[string]*string{"store": &c.Store}
	if c.Admin != nil {
		secrets["admin.token"] = &c.Admin.Token
	}
	for i := range c.Directories {
		secrets[fmt.Sprintf("directories[%d].password", i)] = &c.Directories[i].Password
	}
	for i := range c.Keys {
		secrets[fmt.Sprintf("keys[%d].password", i)] = &c.Keys[i].Password
	}
	for i := range c.Users {
		secrets[fmt.Sprintf("users[%d].password", i)] = &c.Users[i].Password
	}
	for i := range c.Partnerships {
		for field, value := range c.Partnerships[i].Secrets() {
			secrets[fmt.Sprintf("partnerships[%d].%s", i, field)] = value
		}
	}
	return secrets
}

func (c *Config) expandSecrets() error {
	var problems []error
	for field, value := range c.secrets() {
		if name := yamlfile.Variable(*value); name != "" {
			if *value = os.Getenv(name); *value == "" {
				problems = append(problems, fieldError(field, fmt.Errorf("the environment variable %s is not set", name)))
			}
		}
	}
	return errors.Join(problems...)
}

// validate checks all but the partnerships, which the registry does.
func (c Config) validate() error {
	var problems []error
	refuse := func(err error, field string, args ...any) {
		if err != nil {
			problems = append(problems, fieldError(fmt.Sprintf(field, args...), err))
		}
	}
	seen := map[[2]string]bool{}
	distinct := func(kind, name string) error {
		if seen[[2]string{kind, name}] {
			return fmt.Errorf("two %s are named %q: rename one", kind, name)
		}
		seen[[2]string{kind, name}] = true
		return nil
	}
	for i, entity := range c.Entities {
		refuse(errors.Join(partnership.CheckName(entity.Name), distinct("entities", entity.Name)), "entities[%d].name", i)
		if entity.Side != partnership.Asserting && entity.Side != partnership.Relying {
			refuse(errors.New("say which side the entity plays: asserting or relying"), "entities[%d].side", i)
		}
		if entity.BaseURL != "" {
			_, err := web.ParseURL(entity.BaseURL)
			refuse(err, "entities[%d].baseURL", i)
		}
	}
	for i, key := range c.Keys {
		refuse(errors.Join(partnership.CheckName(key.Alias), distinct("keys", key.Alias)), "keys[%d].alias", i)
		refuse(yamlfile.CheckChoice(string(key.Kind), key.Kind.Choices()), "keys[%d].kind", i)
	}
	for i, user := range c.Users {
		refuse(errors.Join(directory.CheckName(user.Name), distinct("users", user.Name)), "users[%d].name", i)
		if len(user.Password) > 72 {
			refuse(errors.New("a password has at most 72 bytes"), "users[%d].password", i)
		}
		if _, err := bcrypt.Cost([]byte(user.PasswordHash)); user.PasswordHash != "" && (err != nil || user.Password != "") {
			refuse(errors.New("give a bcrypt hash, as `htpasswd -nB` prints it, and no password beside it"), "users[%d].passwordHash", i)
		}
	}
	for field, value := range reflect.ValueOf(c.Limits).Fields() {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); value.Int() < 0 {
			refuse(errors.New("a limit cannot be negative"), "limits.%s", name)
		}
	}
	return errors.Join(problems...)
}

func (c Config) fileUsers() []store.FileUser {
	users := make([]store.FileUser, len(c.Users))
	for i, user := range c.Users {
		account := directory.User{Name: user.Name, Attributes: user.Attributes, Groups: user.Groups}
		users[i] = store.FileUser{User: account, Password: user.Password, Hash: user.PasswordHash}
	}
	return users
}
