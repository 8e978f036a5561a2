package mocksp

// Fault names a change to a message that the mock sends. Some are legal but
// unusual, and an identity provider should take them; the others it should refuse.
type Fault string
