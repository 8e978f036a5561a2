package web

// FreePort returns a loopback port that nothing listened on a moment ago, for a server in another process.
func FreePort() (int, error) {
	s, err := Listen(Site{})
	if err != nil {
		return 0, err
	}
	return s.Addr.Port, s.Close()
}
