package mockidp_test

import (
	"net/http"
	"testing"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
)

// BenchmarkStart100 starts 100 mocks that run at once, and fetches a page from each.
// A mock without a key makes its own when its metadata is first asked for, which /healthz does not do.
func BenchmarkStart100(b *testing.B) {
	for name, c := range map[string]struct {
		key  keys.Pair
		path string
	}{"given key": {keys.Pair{Key: xmlcheck.Key(b, keys.RSA, "idp").Key}, "/metadata"}, "no key yet": {path: "/healthz"}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				var mocks []*mockidp.Server
				for range 100 {
					mock := must(mockidp.Start(mockidp.Config{Key: c.key}))
					mocks = append(mocks, mock)
					response, err := http.Get(mock.URL + c.path)
					if err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusOK {
						b.Fatal(response, err)
					}
				}
				for _, mock := range mocks {
					_ = mock.Close()
				}
			}
		})
	}
}
