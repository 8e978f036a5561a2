// Package demo wires the engine, the three mocks, the sample application and a home page into one federation.
package demo

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/datadir"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/sampleapp"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mockprovisioner"
	"github.com/fedrig/fedrig/mocksp"
)

// Each party's port is this far from the home page's.
const (
	offsetEngineIdP   = 1
	offsetEngineSP    = 2
	offsetMockIdP     = 3
	offsetMockSP      = 4
	offsetProvisioner = 5
	offsetApp         = 6
	offsetAdmin       = 10
)

// Addresses are the base URLs of a running demo.
type Addresses struct {
	Home        string `json:"home"`
	EngineIdP   string `json:"engineIdP"`
	EngineSP    string `json:"engineSP"`
	MockIdP     string `json:"mockIdP"`
	MockSP      string `json:"mockSP"`
	Provisioner string `json:"provisioner"`
	App         string `json:"app"`
	Admin       string `json:"admin"`
	AdminToken  string `json:"adminToken"`
	// AdminLink signs a browser in to the admin pages.
	AdminLink string `json:"-"`
}

// Demo is a running demo.
type Demo struct {
	Addresses

	port        int
	engine      *engine.Engine
	idp         *mockidp.Server
	sp          *mocksp.Server
	provisioner *mockprovisioner.Server
	app         *sampleapp.App
	started     []io.Closer
	scripted    atomic.Bool
}

// Start runs the demo with its home page on port, or on free ports where that is 0. config needs a DataDir.
// What it holds is added to the demo's own, and replaces what has the same name.
func Start(ctx context.Context, port int, config engine.Config) (*Demo, error) {
	d := &Demo{port: port}
	if err := d.start(ctx, config); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

// portAt returns a party's port.
func (d *Demo) portAt(offset int) int {
	if d.port == 0 {
		return 0
	}
	return d.port + offset
}

func (d *Demo) listen(offset int) string { return fmt.Sprintf(":%d", d.portAt(offset)) }

func (d *Demo) start(ctx context.Context, config engine.Config) error {
	home, err := web.Listen(web.Site{Listen: d.listen(0)})
	if err != nil {
		return err
	}
	d.Home, d.started = home.URL, append(d.started, home)
	secrets, err := loadSecrets(config.DataDir)
	if err != nil {
		return err
	}
	if err := d.startPartners(config); err != nil {
		return err
	}
	if config, err = d.configure(config, secrets); err != nil {
		return err
	}
	if d.engine, err = engine.Start(ctx, config); err != nil {
		return err
	}
	d.started = append(d.started, d.engine)
	d.EngineIdP, d.EngineSP = d.engine.URL("idp"), d.engine.URL("sp")
	d.Admin, d.AdminToken, d.AdminLink = d.engine.AdminURL(), d.engine.AdminToken(), d.engine.AdminLink()
	if err := d.introduce(ctx, secrets); err != nil {
		return err
	}
	home.Serve(d.homeRoutes())
	return nil
}

func (d *Demo) startPartners(config engine.Config) (err error) {
	var idpKey, spKey keys.Pair
	var making errgroup.Group
	for name, key := range map[string]*keys.Pair{"mock-idp": &idpKey, "mock-sp": &spKey} {
		making.Go(func() (err error) {
			*key, err = keys.InFolder(config.DataDir, name, keys.RSA)
			return err
		})
	}
	if err := making.Wait(); err != nil {
		return err
	}
	if d.idp, err = mockidp.Start(mockidp.Config{Listen: d.listen(offsetMockIdP), Host: "mock-idp.localhost", Key: idpKey, Now: config.Now}); err != nil {
		return err
	}
	d.MockIdP, d.started = d.idp.URL, append(d.started, d.idp)
	if d.sp, err = mocksp.Start(mocksp.Config{Listen: d.listen(offsetMockSP), Host: "mock-sp.localhost", Key: spKey, Now: config.Now}); err != nil {
		return err
	}
	d.MockSP, d.started = d.sp.URL, append(d.started, d.sp)
	if d.provisioner, err = mockprovisioner.Start(mockprovisioner.Config{Listen: d.listen(offsetProvisioner), Host: "prov.rp.localhost", Now: config.Now}); err != nil {
		return err
	}
	d.Provisioner, d.started = d.provisioner.URL, append(d.started, d.provisioner)
	if d.app, err = sampleapp.Start(sampleapp.Config{Listen: d.listen(offsetApp), Host: "app.rp.localhost", Now: config.Now}); err != nil {
		return err
	}
	d.App, d.started = d.app.URL, append(d.started, d.app)
	return nil
}

// introduce tells the partners about the engine, whose ports are known only now.
func (d *Demo) introduce(ctx context.Context, secrets secrets) error {
	idp, idpErr := d.engine.Metadata(ctx, "idp")
	sp, spErr := d.engine.Metadata(ctx, "sp")
	d.app.Configure(sampleapp.Settings{EngineURL: d.EngineSP, Secret: secrets.shared, HomeURL: d.Home})
	return errors.Join(idpErr, spErr,
		d.idp.AddPartner(mockidp.Partner{Metadata: string(sp)}),
		d.sp.AddPartner(mocksp.Partner{Metadata: string(idp)}),
		d.provisioner.SetEngine(mockprovisioner.Engine{
			Secret: secrets.shared, Token: secrets.token,
			UsersAPI: d.EngineSP + "/affwebservices/provisioning/users", ReturnURL: d.EngineSP + public + "saml2assertionconsumer",
		}))
}

// Close stops every party.
func (d *Demo) Close() (err error) {
	for _, party := range slices.Backward(d.started) {
		err = errors.Join(err, party.Close())
	}
	return err
}

// secrets last as long as the data folder, so that provisioning goes on across a restart.
type secrets struct{ shared, token string }

func loadSecrets(dataDir string) (found secrets, err error) {
	if err := datadir.Prepare(dataDir); err != nil {
		return found, err
	}
	for name, secret := range map[string]*string{"demo-secret": &found.shared, "demo-token": &found.token} {
		path := filepath.Join(dataDir, name)
		text, err := os.ReadFile(path)
		if err != nil {
			if err = datadir.WriteOnce(path, []byte(rand.Text()+rand.Text())); err == nil {
				text, err = os.ReadFile(path)
			}
		}
		if err != nil {
			return found, err
		}
		*secret = string(text)
	}
	return found, nil
}
