package xmlsig

import "github.com/beevik/etree"

// ExclusiveBytes returns el in exclusive canonical form, for mocks that make signatures by other methods.
func ExclusiveBytes(el *etree.Element) ([]byte, error) { return canonicalSignedInfo(el, Exclusive, "") }
