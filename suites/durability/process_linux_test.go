package durability

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	_ "modernc.org/sqlite"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/binarytest"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

var binary string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "fedrig-durability-")
	if err == nil {
		binary, err = binarytest.Build(folder)
	}
	code := 1
	if err == nil {
		code = m.Run()
	} else {
		fmt.Fprintln(os.Stderr, err)
	}
	_ = os.RemoveAll(folder)
	os.Exit(code)
}

const configuration = `version: 1
entities: [{name: idp, side: asserting}, {name: sp, side: relying}]
keys: [{alias: idp, kind: ecdsa}, {alias: sp, kind: ecdsa}]
`

// process is `fedrig engine` on a data folder.
type process struct {
	*WithT
	t       *testing.T
	command *exec.Cmd
	client  adminapi.Client
	stderr  bytes.Buffer
	// kill sends SIGKILL, and waits for the end.
	kill func()
}

// launch starts the engine behind the words of wrapper, and waits until it is ready or has ended.
func launch(t *testing.T, data string, wrapper ...string) (*process, error) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	words := slices.Concat(wrapper, []string{binary, "engine", "--json", "--config", xmlcheck.File(t, []byte(configuration)), "--data", data})
	p := &process{WithT: NewWithT(t), t: t, command: exec.CommandContext(ctx, words[0], words[1:]...)}
	p.command.Stderr = &p.stderr
	p.kill = sync.OnceFunc(func() {
		cancel()
		_ = p.command.Wait()
	})
	t.Cleanup(p.kill)
	stdout, err := p.command.StdoutPipe()
	p.Expect(err).NotTo(HaveOccurred())
	p.Expect(p.command.Start()).To(Succeed())
	var ready struct{ Admin, AdminToken string }
	if json.NewDecoder(stdout).Decode(&ready) != nil {
		err := p.command.Wait()
		return nil, fmt.Errorf("%w: %s", err, &p.stderr)
	}
	p.client = adminapi.Client{URL: ready.Admin, Token: ready.AdminToken}
	return p, nil
}

func start(t *testing.T, data string, wrapper ...string) *process {
	p, err := launch(t, data, wrapper...)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return p
}

func (p *process) send(route string, in any) ([]byte, error) {
	method, path, _ := strings.Cut(route, " ")
	return p.client.Send(p.t.Context(), method, path, in)
}

// filler makes each record span several pages of the database, so that a write cut short would show.
func filler(name string) string { return strings.Repeat(name+" ", 6000/len(name)) }

// write adds a partnership or, for a name that starts with user, an account.
func (p *process) write(name string) (err error) {
	if strings.HasPrefix(name, "user") {
		_, err = p.send("POST /users", engine.User{Name: name, Attributes: engine.Attributes{"note": {filler(name)}}})
	} else {
		_, err = p.send("POST /partnerships", engine.Partnership{Name: name, Side: "asserting", Description: filler(name)})
	}
	return err
}

// stored returns the name of every partnership and account, each of which must be whole.
func (p *process) stored() (names []string) {
	partnerships, err := adminapi.Call[[]adminapi.Partnership](p.t.Context(), p.client, http.MethodGet, "/partnerships", nil)
	p.Expect(err).NotTo(HaveOccurred())
	for _, partnership := range partnerships {
		p.Expect(partnership.Description == filler(partnership.Name)).To(BeTrue(), partnership.Name)
		names = append(names, partnership.Name)
	}
	for after := ""; ; after = names[len(names)-1] {
		users, err := adminapi.Call[[]engine.User](p.t.Context(), p.client, http.MethodGet, "/users?after="+after, nil)
		p.Expect(err).NotTo(HaveOccurred())
		if len(users) == 0 {
			return names
		}
		for _, user := range users {
			p.Expect(slices.Equal(user.Attributes["note"], []string{filler(user.Name)})).To(BeTrue(), user.Name)
			names = append(names, user.Name)
		}
	}
}

// expectSound has SQLite check the database of an engine that has ended.
func expectSound(t *testing.T, data string) {
	g := NewWithT(t)
	db, err := sql.Open("sqlite", filepath.Join(data, "engine.db"))
	g.Expect(err).NotTo(HaveOccurred())
	defer db.Close()
	var verdict string
	g.Expect(db.QueryRowContext(t.Context(), "PRAGMA integrity_check").Scan(&verdict)).To(Succeed())
	g.Expect(verdict).To(Equal("ok"))
}
