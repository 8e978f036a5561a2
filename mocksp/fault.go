package mocksp

import (
	"slices"

	"github.com/beevik/etree"
)

// Fault names a change to a message that the mock sends. Some are legal or common,
// and an identity provider should take them; the others it should refuse.
type Fault string

// FaultInfo describes a fault.
type FaultInfo struct {
	Name Fault `json:"name"`
	// Harmless marks a change that an identity provider should accept.
	Harmless bool `json:"harmless"`
	// Messages are those that it can change.
	Messages []string `json:"messages"`
	// Via lists the bindings that it fits, and is empty where all do.
	Via         []Binding `json:"via,omitempty"`
	Description string    `json:"description"`
}

// Faults lists every fault.
func Faults() []FaultInfo {
	all := make([]FaultInfo, len(faults))
	for i, f := range faults {
		all[i] = FaultInfo{Name: f.name, Harmless: f.harmless, Via: slices.Clone(f.via), Description: f.about}
		for bit, message := range []string{"AuthnRequest", "LogoutRequest", "ArtifactResolve"} {
			if f.on&(1<<bit) != 0 {
				all[i].Messages = append(all[i].Messages, message)
			}
		}
	}
	return all
}

// scope is a set of the messages that a fault can change.
type scope int

const (
	onAuthnRequest scope = 1 << iota
	onLogout
	onResolution
	onBrowserMessage = onAuthnRequest | onLogout
	onAny            = onBrowserMessage | onResolution
)

// A fault with none of the three functions is applied where the message is signed or sent.
type fault struct {
	name     Fault
	harmless bool
	on       scope
	via      []Binding
	// signs makes the message a signed one.
	signs bool
	about string
	// edit runs before signing, tamper after it, and recode on the bytes. By Redirect there is no signature element.
	edit   func(*draft)
	tamper func(d *draft, signature *etree.Element)
	recode func([]byte) []byte
}

var (
	byRedirect = []Binding{Redirect}
	byBrowser  = []Binding{Redirect, POST}
	inXML      = []Binding{POST, SOAP}
	bySOAP     = []Binding{SOAP}
)

// faults are applied in this order, whatever the script's.
var faults = slices.Concat(contentFaults, signatureFaults, transportFaults, spellingFaults)

func faultsNamed(names []Fault) []fault {
	return slices.DeleteFunc(slices.Clone(faults), func(f fault) bool { return !slices.Contains(names, f.name) })
}

// viaFor narrows a script's binding, which may be open, to one that fits all its faults.
func viaFor(names []Fault, via Binding) (narrowed Binding, possible bool) {
	all := []Binding{Redirect, POST, SOAP}
	fitting := slices.Clone(all)
	for _, f := range faultsNamed(names) {
		fitting = slices.DeleteFunc(fitting, func(b Binding) bool { return f.via != nil && !slices.Contains(f.via, b) })
	}
	switch {
	case len(fitting) == 0:
		return "", false
	case via != "":
		return via, slices.Contains(fitting, via) || !slices.Contains(all, via)
	case len(fitting) == len(all):
		return "", true
	default:
		return fitting[0], true
	}
}
