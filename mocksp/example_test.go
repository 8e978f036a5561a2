package mocksp_test

import (
	"fmt"
	"log"
	"net/http"

	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

// A passive request from a user with no session must get an error. The mock IdP stands in for the one under test.
func Example() {
	idp, err := mockidp.Start(mockidp.Config{})
	if err != nil {
		log.Fatal(err)
	}
	defer idp.Close()
	sp, err := mocksp.Start(mocksp.Config{Partners: []mocksp.Partner{{Metadata: idp.URL + "/metadata"}}})
	if err != nil {
		log.Fatal(err)
	}
	defer sp.Close()
	if err := idp.AddPartner(mockidp.Partner{Metadata: string(sp.Metadata())}); err != nil {
		log.Fatal(err)
	}

	// By artifact every hop is a redirect, so a plain client can stand in for the browser.
	link, err := sp.RequestLink(mocksp.Request{IsPassive: true, Binding: mocksp.Artifact})
	if err != nil {
		log.Fatal(err)
	}
	page, err := http.Get(link.URL)
	if err != nil {
		log.Fatal(err)
	}
	defer page.Body.Close()

	result := sp.Results()[0]
	fmt.Println(result.Status, result.SubStatus, result.Assertions, len(result.Broken))
	// Output: Responder NoPassive 0 0
}
