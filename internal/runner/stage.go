package runner

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/texts"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

const alice, bob, carol = "alice", "bob", "carol"

// A stage is the parties of one scenario.
type stage struct {
	target *target.Target
	// metadata is the target's, and role its part under test.
	metadata []byte
	entityID string
	role     *metadata.Role
	users    map[string]target.User

	// An SP's partner is idp, and an IdP's are sps.
	idp *mockidp.Server
	sps []*mocksp.Server
	// engine is nil unless the target is the bundled engine.
	engine *bundledEngine
	// pages reads an external SP's session.
	pages     *sessionPage
	elsewhere string
}

// usersOf fills in what a target file leaves out about its users. Each call gives {unique} a new value.
func usersOf(t *target.Target) map[string]target.User {
	users := map[string]target.User{alice: t.Users.Alice, bob: t.Users.Bob, carol: {}}
	for name, user := range users {
		user.Username = cmp.Or(user.Username, name)
		user.Password = cmp.Or(user.Password, user.Username)
		user.NameID = strings.ReplaceAll(cmp.Or(user.NameID, name+"@example.test"), "{unique}", strings.ToLower(rand.Text()[:8]))
		if user.Attributes == nil {
			user.Attributes = map[string][]string{"uid": {user.Username}, "mail": {user.NameID}}
		}
		users[name] = user
	}
	return users
}

// describe takes the target's metadata.
func (s *stage) describe(document []byte) error {
	entity, err := metadata.ParseOne(document, s.target.EntityID)
	if err != nil {
		return err
	}
	s.metadata, s.entityID, s.role = document, entity.EntityID, entity.SP
	if s.target.Role == scenarios.IdP {
		s.role = entity.IdP
	}
	if s.role == nil {
		return fmt.Errorf("the metadata of %s describes no %s; check role in the target file", entity.EntityID, s.target.Role)
	}
	return nil
}

func (s *stage) mock() (baseURL, entityID string) {
	if s.idp != nil {
		return s.idp.URL, s.idp.EntityID
	}
	return s.sps[0].URL, s.sps[0].EntityID
}

func (s *stage) sp(instance scenarios.Instance) *mocksp.Server {
	return s.sps[max(slices.Index(instance.Choices(), string(instance)), 0)]
}

// journals returns each mock's entries, by the mock's name in reports.
func (s *stage) journals() map[string][]journal.Entry {
	all := map[string][]journal.Entry{}
	if s.idp != nil {
		all[mockIdPName] = s.idp.Journal(journal.Filter{})
	}
	for i, sp := range s.sps {
		all[mockSPNames[i]] = sp.Journal(journal.Filter{})
	}
	return all
}

const mockIdPName = "mock IdP"

var mockSPNames = []string{"mock SP", "second SP", "third SP"}

func (s *stage) targetName() string {
	if s.engine != nil {
		return "engine"
	}
	return "target"
}

// partyAt names whoever serves a URL.
func (s *stage) partyAt(address string) string {
	names := map[string]string{web.Origin(s.elsewhere): "elsewhere"}
	if s.idp != nil {
		names[web.Origin(s.idp.URL)] = mockIdPName
	}
	for i, sp := range s.sps {
		names[web.Origin(sp.URL)] = mockSPNames[i]
	}
	if s.engine != nil {
		names[web.Origin(s.engine.appURL())] = "application"
		names[web.Origin(s.engine.provisionerURL())] = "provisioner"
	}
	return cmp.Or(names[web.Origin(address)], s.targetName())
}

func (s *stage) origin() string {
	endpoint, _ := slices.Concat(s.role.AssertionConsumer, s.role.SingleSignOn).Default()
	return web.Origin(endpoint.Location)
}

// placeholders returns the replacer of {name} in a scenario's text.
func (s *stage) placeholders() *strings.Replacer {
	mockURL, mockID := s.mock()
	pairs := []string{"{mock}", mockURL, "{mockID}", mockID, "{elsewhere}", s.elsewhere}
	for name, user := range s.users {
		pairs = append(pairs, "{"+name+"}", user.NameID)
	}
	if s.role != nil {
		pairs = append(pairs, "{target}", s.origin(), "{targetID}", s.entityID)
	}
	if s.engine != nil {
		pairs = append(pairs, "{app}", s.engine.appURL(), "{provisioner}", s.engine.provisionerURL())
	}
	if s.engine != nil && s.role != nil {
		pairs = append(pairs, "{public}", s.engine.public())
	}
	return strings.NewReplacer(pairs...)
}

// link fills in a URL of the target file.
func link(pattern, mockID string) string {
	return strings.ReplaceAll(pattern, "{mockID}", url.QueryEscape(mockID))
}

func (s *stage) redact(result report.Result) report.Result {
	if s.engine != nil {
		return result
	}
	evidence := texts.Map(report.Result{Message: result.Message, Hops: result.Hops, Messages: result.Messages}, s.target.Redact)
	result.Message, result.Hops, result.Messages = evidence.Message, evidence.Hops, evidence.Messages
	return result
}

func (s *stage) closeMocks() {
	// A mock has nothing to lose on closing.
	if s.idp != nil {
		_ = s.idp.Close()
	}
	for _, sp := range s.sps {
		_ = sp.Close()
	}
}
