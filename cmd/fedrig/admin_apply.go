package main

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// application is one run of `fedrig partnership apply`.
type application struct {
	activate bool
	revision int64
}

func newApplyCommand() *cobra.Command {
	var a application
	command := newAdminCommand("apply FILE", "Create or replace the partnerships of a configuration file",
		`  fedrig partnership apply shop.yaml --activate
  fedrig partnership apply shop.yaml --revision 12   # only if nobody changed it since`, a.run)
	command.Long = command.Short + `.

FILE, or - for standard input, has version: 1 and a list of partnerships. They are saved one by one, as
DEFINED or INCOMPLETE, and activated where they say state: active. An ACTIVE one is refused unless it is
unchanged. Files are read here, relative to FILE. A secret written as ${NAME} comes from the environment;
a placeholder from show --yaml whose variable is not set keeps the stored secret.`
	command.Flags().BoolVar(&a.activate, "activate", false, "activate each one too")
	command.Flags().Int64Var(&a.revision, "revision", 0, "refuse unless the file's one partnership is still at this revision")
	return command
}

func (a *application) run(call adminCall, args []string) error {
	data, err := call.readInput(args[0])
	if err != nil {
		return err
	}
	var file engine.Config
	document, err := yamlfile.Decode(args[0], data, &file)
	switch {
	case err != nil:
		return err
	case file.Version != 1 || len(file.Partnerships) == 0:
		return fmt.Errorf("%s needs `version: 1` and a list under `partnerships`", args[0])
	case a.revision != 0 && len(file.Partnerships) > 1:
		return errors.New("--revision is for a file with one partnership")
	case len(file.Entities)+len(file.Keys)+len(file.Users)+len(file.Directories) > 0:
		fmt.Fprintln(call.command.ErrOrStderr(), "fedrig: only the file's partnerships are applied")
	}
	named := map[string]bool{}
	for i := range file.Partnerships {
		p := &file.Partnerships[i]
		if err = inlineFiles(p, filepath.Dir(args[0])); named[p.Name] {
			err = &yamlfile.FieldError{Field: "name", Message: fmt.Sprintf("two partnerships are named %q: rename one", p.Name)}
		}
		if named[p.Name] = true; err != nil {
			return document.Locate(yamlfile.Within(fmt.Sprintf("partnerships[%d]", i), err))
		}
	}
	results := []partnershipDetail{}
	for i, p := range file.Partnerships {
		var saved partnershipDetail
		if saved, err = a.apply(call, p); err != nil {
			err = locateRefusal(document, i, err)
			break
		}
		results = append(results, saved)
	}
	return errors.Join(present(call, results, func(out *columns, results []partnershipDetail) {
		for _, p := range results {
			printState(out, p)
			for _, problem := range p.Problems {
				out.row("  " + problem.Field + ": " + problem.Message)
			}
		}
	}), err)
}

func (a *application) apply(call adminCall, p engine.Partnership) (partnershipDetail, error) {
	method, path := http.MethodPost, "/partnerships"
	if strings.Trim(p.Name, ".") != "" {
		stored, err := adminapi.Call[partnershipDetail](call.ctx, call.client, http.MethodGet, partnershipPath(p.Name), nil)
		if err == nil {
			method, path = http.MethodPut, fmt.Sprint(partnershipPath(p.Name), "?revision=", cmp.Or(a.revision, stored.Revision))
		} else if refusalStatus(err) != http.StatusNotFound || a.revision != 0 {
			return stored, err
		}
	}
	saved, err := adminapi.Call[partnershipDetail](call.ctx, call.client, method, path, p)
	if err == nil && (a.activate || p.State == "active") {
		return call.activate(saved)
	}
	return saved, err
}

// locateRefusal words the engine's refusal of a partnership with the file's lines.
func locateRefusal(document yamlfile.Document, i int, err error) error {
	refused, ok := errors.AsType[*adminapi.Error](err)
	if !ok {
		return err
	}
	prefix := fmt.Sprintf("partnerships[%d]", i)
	var problems []error
	for _, problem := range refused.Refusal.Fields {
		problems = append(problems, &yamlfile.FieldError{Field: prefix + "." + problem.Field, Message: problem.Message})
	}
	if len(problems) == 0 {
		problems = append(problems, &yamlfile.FieldError{Field: prefix, Message: err.Error()})
	}
	return &adminapi.Error{Status: refused.Status, Refusal: adminapi.Refusal{Error: document.Locate(errors.Join(problems...)).Error()}}
}

// inlineFiles puts this machine's files and secrets into a partnership, since the engine reads none for the API.
func inlineFiles(p *engine.Partnership, folder string) error {
	for _, secret := range p.Secrets() {
		if name := yamlfile.Variable(*secret); name != "" {
			*secret = cmp.Or(os.Getenv(name), *secret)
		}
	}
	inline := func(field string, value *string, read func(path string) (string, error)) (err error) {
		path := *value
		if !yamlfile.NamesFile(path) {
			return nil
		}
		if !filepath.IsAbs(path) {
			path = filepath.Join(folder, path)
		}
		if *value, err = read(path); err != nil {
			return &yamlfile.FieldError{Field: field, Message: err.Error()}
		}
		return nil
	}
	err := inline("partner.metadata", &p.Partner.Metadata, func(path string) (string, error) {
		data, err := os.ReadFile(path)
		if err != nil {
			return "", err
		}
		entity, err := metadata.ParseOne(data, p.Partner.EntityID)
		return string(entity.XML()), err
	})
	for field, list := range map[string][]string{"partner.certificates": p.Partner.Certificates, "backChannel.trust": p.BackChannel.Trust} {
		for i := 0; i < len(list) && err == nil; i++ {
			err = inline(fmt.Sprintf("%s[%d]", field, i), &list[i], readCertificates)
		}
	}
	return err
}
