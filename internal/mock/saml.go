package mock

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fedrig/fedrig/internal/control"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Party is a SAML mock, whose partners are described by a P.
type Party[P any] interface {
	Metadata() []byte
	AddPartner(P) error
	RemovePartner(entityID string) error
}

// MountParty adds the routes that both SAML mocks have.
func MountParty[P any](mux *http.ServeMux, api *control.API, party Party[P], keys *Keyring, withMetadata func(document string) P) {
	mux.HandleFunc("GET /metadata", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", metadata.ContentType)
		_, _ = w.Write(party.Metadata())
	})
	mux.HandleFunc("GET /certificate.pem", keys.serveCertificate)

	control.DoXML(api, "POST /partners", "Register a partner, in place of any with its entity ID. The body may be its metadata.", withMetadata, party.AddPartner)
	control.Handle(api, "DELETE /partners?entityID", "Forget a partner", func(r *http.Request, none control.None) (control.None, error) {
		return none, control.Missing(party.RemovePartner(r.URL.Query().Get("entityID")))
	})
	control.Do(api, "POST /rotate-key", "Sign with the next key, or a new one, and drop the current key from the metadata", func(control.None) error {
		keys.Rotate()
		return nil
	})
}

// Judge applies the rules to the messages that one mock receives, and remembers their IDs. The zero value is ready.
type Judge struct {
	// mu lets one of several copies of a message be the first with all its IDs.
	mu   sync.Mutex
	seen Table[struct{}]
}

// Verdict judges a message. It sets the context's Seen.
func (j *Judge) Verdict(m *message.Message, c rules.Context) rules.Verdict {
	var own []string
	c.Seen = func(id string) bool {
		if slices.Contains(own, id) {
			return false // another rule reports an ID that one message repeats
		}
		own = append(own, id)
		return !j.seen.Put(id, struct{}{}, 0)
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	return rules.Judge(m, c)
}

// Reset forgets the IDs.
func (j *Judge) Reset() { j.seen.Clear() }

// Skew returns how far a partner's clock may be off: as configured, or else 30 seconds.
func Skew(configured yamlfile.Duration) time.Duration {
	return cmp.Or(time.Duration(configured), 30*time.Second)
}

// Readable returns XML of any encoding as text that JSON and HTML can hold.
func Readable(xml []byte) string {
	return strings.ToValidUTF8(string(xmlread.PlainText(xml)), "\uFFFD")
}
