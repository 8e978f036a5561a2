package web

import (
	"fmt"
	"os"
	"sync/atomic"
)

// These ports lie below those that the kernel hands out, so nothing takes one by chance, and above those that browsers refuse.
const firstFreePort, freePorts = 11000, 9000

var portsTried atomic.Int64

// FreePort returns a loopback port that nothing listened on a moment ago, for a server in another process.
// Calls in one process do not repeat a port, and each process starts at a place of its own.
func FreePort() (port int, err error) {
	for range 100 {
		port = firstFreePort + int((int64(os.Getpid())*101+portsTried.Add(1))%freePorts)
		var s *Server
		if s, err = Listen(Site{Listen: fmt.Sprint(":", port)}); err == nil {
			return port, s.Close()
		}
	}
	return 0, err
}
