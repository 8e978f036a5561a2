// Package mockidp is a scripted SAML 2.0 identity provider and SAML 1.1 producer for tests.
//
// A mock starts in one call, like an httptest server, and any number can run in one process. Left alone it answers
// correctly. An Outcome scripts its next message, a Rule scripts every message for a partner or a user, and its journal
// holds what it sent and received, with the rules that the partner broke.
package mockidp
