package mockidp

import "github.com/fedrig/fedrig/mockidp/internal/compose"

// Fault names a change to a message. Most make it wrong; some make it unusual but legal.
type Fault string

// Choices lists the faults.
func (Fault) Choices() []string {
	var names []string
	for _, f := range Faults() {
		names = append(names, string(f.Name))
	}
	return names
}

// FaultInfo describes a fault.
type FaultInfo struct {
	Name        Fault  `json:"name"`
	Area        string `json:"area"`
	Description string `json:"description"`
	// Messages are those that it can change.
	Messages []string `json:"messages"`
}

// Faults describes every fault.
func Faults() []FaultInfo {
	var all []FaultInfo
	for _, area := range compose.Areas {
		for _, f := range area.Faults {
			all = append(all, FaultInfo{Fault(f.Name), area.Name, f.Description, f.Kinds.Names()})
		}
	}
	return all
}
