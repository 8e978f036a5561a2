// Package interop holds the tests against real peers, slapd and PostgreSQL. They need Docker on Linux
// and the build tag interop; `make interop` runs them.
package interop
