// Package targets holds the tests of `fedrig test --target`, run as a subprocess against
// stock crewjam/saml servers and against targets that are wrong on purpose.
package targets
