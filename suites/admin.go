package suites

// goSpecs returns the specs of the administration pages.
func goSpecs() []goSpec { return nil }
