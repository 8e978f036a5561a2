package durability

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/adminapi"
)

// writeUntilKilled has four writers work without pause, and kills the engine at the given acknowledgement, while
// the other three have calls under way.
func (p *process) writeUntilKilled(round, killAt int) (acknowledged []string) {
	names, failures := make(chan string), make(chan error, 4)
	var writers sync.WaitGroup
	for _, writer := range []string{"user-a", "user-b", "partnership-a", "partnership-b"} {
		writers.Go(func() {
			for i := 0; ; i++ {
				name := fmt.Sprint(writer, "-", round, "-", i)
				if err := p.write(name); err != nil {
					failures <- err
					return
				}
				names <- name
			}
		})
	}
	go func() {
		writers.Wait()
		close(names)
		close(failures)
	}()
	for name := range names {
		if acknowledged = append(acknowledged, name); len(acknowledged) == killAt {
			p.kill()
		}
	}
	p.Expect(len(acknowledged)).To(BeNumerically(">=", killAt))
	for err := range failures {
		_, refused := errors.AsType[*adminapi.Error](err)
		p.Expect(refused).To(BeFalse(), "only the kill may stop a writer: %v", err)
	}
	return acknowledged
}

func TestFiftyKillsLoseNoAcknowledgedWrite(t *testing.T) {
	data := t.TempDir()
	var acknowledged []string
	for round := range 50 {
		acknowledged = append(acknowledged, start(t, data).writeUntilKilled(round, 1+round*7%16)...)
	}
	p := start(t, data)
	stored := p.stored()
	p.Expect(slices.DeleteFunc(slices.Clone(acknowledged), func(name string) bool { return slices.Contains(stored, name) })).To(BeEmpty(), "these were lost")
	p.Expect(acknowledged).To(ContainElements(HavePrefix("user"), HavePrefix("partnership")))
	t.Logf("%d writes were acknowledged; %d more were stored, and killed before their answer", len(acknowledged), len(stored)-len(acknowledged))
	p.kill()
	expectSound(t, data)
}
