package pages

import (
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/admin/form"
	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/engine/internal/trace"
	"github.com/fedrig/fedrig/internal/keys"
)

type usersView struct {
	Users []directory.User
	// More is the name that the next page starts after, if there may be one.
	More string
}

type transactionView struct {
	trace.Transaction
	// Last is the newest step with an outcome or, while there is none, the newest of all.
	Last   trace.Step
	Failed bool
}

type transactionsView struct {
	Query      string
	FailedOnly bool
	Rows       []transactionView
}

var (
	keysPage         = newPage[[]admin.Key]("keys")
	usersPage        = newPage[usersView]("users")
	transactionsPage = newPage[transactionsView]("transactions")
)

func listKeys(v *visit) error {
	all, err := v.AllKeys(v.r.Context())
	if err != nil {
		return err
	}
	return keysPage.show(v, http.StatusOK, "Keys", all)
}

func addKey(v *visit) error {
	d := dialog{Submit: "Add key", Back: "/keys", Intro: "Have a key made, or bring your own. A private key is never shown or exported.", Controls: v.controls(
		form.Field{Path: "alias", Label: "Alias", Help: "The name by which partnerships choose the key."},
		form.Field{Path: "kind", Label: "Kind of key to make", Kind: form.Choice, Options: form.Options("rsa", "RSA 2048", "ecdsa", "ECDSA P-256"), Help: "It gets a self-signed certificate for ten years. Only RSA can decrypt."},
		form.Field{Path: "key", Label: "Or your own private key", Kind: form.File, Help: "PEM, DER or PKCS#12."},
		form.Field{Path: "certificate", Label: "Its certificate", Kind: form.File, Help: "Needed only where the key's file does not hold it."},
		form.Field{Path: "password", Label: "Its password", Kind: form.Secret, Help: "Opens a PKCS#12 file."},
	)}
	return v.ask("Add a key", d, func() error {
		key, keyErr := v.upload("key")
		certificate, certificateErr := v.upload("certificate")
		if err := errors.Join(keyErr, certificateErr); err != nil {
			return err
		}
		added, err := v.AddKey(v.r.Context(), admin.NewKey{
			Alias: v.text("alias"), Kind: keys.Kind(v.text("kind")), Key: string(key), Certificate: string(certificate), Password: v.r.PostFormValue("password"),
		})
		if err != nil {
			return err
		}
		return v.done("/keys", added.Alias+" was added.")
	})
}

func downloadCertificate(v *visit) error {
	all, err := v.AllKeys(v.r.Context())
	if err != nil {
		return err
	}
	alias := v.r.PathValue("alias")
	at := slices.IndexFunc(all, func(key admin.Key) bool { return key.Alias == alias })
	if at < 0 {
		return fmt.Errorf("the key %q was %w", alias, store.ErrNotFound)
	}
	return v.download(alias+".pem", "application/x-pem-file", []byte(all[at].Certificate.PEM))
}

func listUsers(v *visit) error {
	users, err := v.Users(v.r.Context(), v.r.FormValue("after"))
	if err != nil {
		return err
	}
	view := usersView{Users: users}
	if len(users) == admin.UsersPerPage {
		view.More = users[len(users)-1].Name
	}
	return usersPage.show(v, http.StatusOK, "Users", view)
}

func addUser(v *visit) error {
	d := dialog{Submit: "Add user", Back: "/users", Controls: v.controls(
		form.Field{Path: "name", Label: "User name", Help: "What the user logs in with. Searches and rules know it as uid."},
		form.Field{Path: "password", Label: "Password", Kind: form.Secret, Help: "Without one, the user can be federated to but cannot log in."},
		form.Field{Path: "attributes", Label: "Attributes", Kind: form.Lines, Default: "mail = dana@example.test",
			Help: "One name = value on each line; repeat a name for more values. By default, mail is the Name ID."},
		form.Field{Path: "groups", Label: "Groups", Kind: form.Lines, Help: "One on each line."},
	)}
	return v.ask("Add a user", d, func() error {
		user := admin.NewUser{Name: v.text("name"), Password: v.r.PostFormValue("password"), Attributes: directory.Attributes{}, Groups: form.SplitLines(v.text("groups"))}
		for i, line := range form.SplitLines(v.text("attributes")) {
			name, value := form.CutPair(line)
			if name == "" || value == "" {
				return admin.Invalid("attributes", fmt.Errorf("line %d: write name = value", i+1))
			}
			user.Attributes[name] = append(user.Attributes[name], value)
		}
		if _, err := v.AddUser(v.r.Context(), user); err != nil {
			return err
		}
		return v.done("/users", user.Name+" was added.")
	})
}

func deleteUser(v *visit) error {
	name := v.r.PathValue("name")
	d := dialog{Submit: "Delete", Danger: true, Back: "/users",
		Intro: "The account and its persistent identifiers are removed. One that the configuration file names comes back at the next start."}
	return v.ask("Delete "+name+"?", d, func() error {
		if err := v.DeleteUser(v.r.Context(), name); err != nil {
			return err
		}
		return v.done("/users", name+" was deleted.")
	})
}

func listTransactions(v *visit) error {
	view := transactionsView{Query: v.text("q"), FailedOnly: v.text("failed") != ""}
	for _, transaction := range v.Trace.Recent() {
		row := transactionView{Transaction: transaction}
		texts := []string{transaction.ID, transaction.Partnership}
		for _, step := range transaction.Steps {
			if texts = append(texts, step.Detail); step.Outcome != "" || row.Last.Outcome == "" {
				row.Last = step
			}
		}
		row.Failed = row.Last.Outcome != "" && row.Last.Outcome != trace.Success
		if matches(view.Query, texts...) && (row.Failed || !view.FailedOnly) {
			view.Rows = append(view.Rows, row)
		}
	}
	return transactionsPage.show(v, http.StatusOK, "Transactions", view)
}
