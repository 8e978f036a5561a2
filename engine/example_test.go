package engine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/mockidp"
)

// The engine is the SP, and a mock IdP signs a user in to it.
func ExampleStart() {
	ctx := context.Background()
	idp, err := mockidp.Start(mockidp.Config{})
	if err != nil {
		log.Fatal(err)
	}
	defer idp.Close()

	running, err := engine.Start(ctx, engine.Config{
		Users:        []engine.User{{Name: "alice", Attributes: engine.Attributes{"mail": {"alice@example.test"}}}},
		Partnerships: []engine.Partnership{{Name: "corp", Side: "relying", Partner: engine.Partner{Metadata: idp.URL + "/metadata"}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	defer running.Close()

	visit, err := idp.SignIn(ctx, running.URL("sp")+"/affwebservices/public/saml2authnrequest?ProviderID=urn:fedrig:mock-idp", "alice")
	if err != nil {
		log.Fatal(err)
	}
	whoami, err := visit.Client.Get(running.URL("sp") + "/whoami")
	if err != nil {
		log.Fatal(err)
	}
	defer whoami.Body.Close()
	fmt.Println(whoami.Status)
	// Output: 200 OK
}
