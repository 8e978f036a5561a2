//go:build interop

package interop

import (
	"fmt"
	"net/http"
	"net/http/httputil"
	"net/url"
	"sync"
	"testing"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/peers"
	"github.com/fedrig/fedrig/internal/web"
)

const adminToken = "the-token-of-this-tests-administrator"

// replica is an engine with the addresses of its listeners: idp, sp and admin.
type replica struct {
	*process
	listen map[string]string
}

// cluster is two replicas behind a round-robin proxy, which has a listener for each entity.
type cluster struct {
	t        *testing.T
	idp, sp  string
	replicas [2]*replica

	mutex    sync.Mutex
	rotation []*replica
	turn     int
}

func newCluster(t *testing.T) *cluster {
	c := &cluster{t: t}
	c.idp, c.sp = c.proxy("idp", "idp.localhost"), c.proxy("sp", "fed.rp.localhost")
	return c
}

func (c *cluster) proxy(entity, host string) string {
	server, err := web.Listen(web.Site{Host: host})
	if err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(func() { _ = server.Close() })
	mux := http.NewServeMux()
	// The browser's asking for an icon after each page would give every page to the same replica.
	mux.Handle("/favicon.ico", http.NotFoundHandler())
	mux.Handle("/", &httputil.ReverseProxy{Transport: &http.Transport{DisableKeepAlives: true}, Rewrite: func(r *httputil.ProxyRequest) {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.turn++
		r.SetURL(&url.URL{Scheme: "http", Host: c.rotation[c.turn%len(c.rotation)].listen[entity]})
		r.Out.Host = r.In.Host
	}})
	server.Serve(mux)
	return server.URL
}

// route has the proxy use these replicas in turn.
func (c *cluster) route(replicas ...*replica) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.rotation, c.turn = replicas, -1
}

// start runs both replicas at the same moment. They share nothing but the store.
func (c *cluster) start(store string, partnerships ...engine.Partnership) {
	var waits []func()
	for i := range c.replicas {
		r := &replica{listen: map[string]string{}}
		for _, name := range []string{"idp", "sp", "admin"} {
			r.listen[name] = fmt.Sprint("127.0.0.1:", peers.FreePort(c.t))
		}
		config := bothSides()
		config.Store, config.Partnerships = store, partnerships
		config.Admin = &engine.Admin{Listen: r.listen["admin"], Token: adminToken}
		for j, base := range []string{c.idp, c.sp} {
			entity := &config.Entities[j]
			entity.BaseURL, entity.Listen = base, r.listen[entity.Name]
		}
		r.process = newProcess(c.t, config)
		c.replicas[i], waits = r, append(waits, r.launch(c.t))
	}
	for _, wait := range waits {
		wait()
	}
	c.route(c.replicas[:]...)
}

// status is the replica's answer to a request that does not pass the proxy.
func (r *replica) status(listener, method, path string) (int, error) {
	request, err := http.NewRequest(method, "http://"+r.listen[listener]+path, nil)
	if err != nil {
		return 0, err
	}
	request.Header.Set("Authorization", "Bearer "+adminToken)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, err
	}
	return response.StatusCode, response.Body.Close()
}
