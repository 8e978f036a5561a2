version: "2"
run:
  timeout: 15m
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, forbidigo, misspell, nilerr, nolintlint, revive, rowserrcheck, unconvert, usestdlibvars]
  settings:
    depguard:
      rules:
        testers-do-not-use-the-tested:
          files: ["**/mockidp/**", "**/mocksp/**", "**/mockprovisioner/**", "**/internal/rules/**", "**/internal/message/**", "!$test"]
          deny:
            - {pkg: "github.com/fedrig/fedrig/engine$", desc: mocks judge the engine with code of their own}
            - {pkg: github.com/crewjam/saml, desc: the engine builds on it; mocks must not}
        the-engine-uses-no-mock:
          files: ["**/engine/**", "!$test"]
          deny:
            - {pkg: github.com/fedrig/fedrig/mock, desc: the engine is what the mocks test}
            - {pkg: github.com/fedrig/fedrig/internal/rules, desc: the engine is what these rules judge}
            - {pkg: github.com/fedrig/fedrig/internal/message, desc: the engine reads messages with its own code}
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    forbidigo:
      forbid:
        - {pattern: '^(time|chromedp)\.Sleep$', msg: "wait for the event, or move the clock"}
  exclusions:
    presets: [std-error-handling]
    rules:
      - {linters: [revive], text: "var-naming: .*IdP"}
      - {linters: [revive, staticcheck], text: "should not use dot imports", source: "onsi/(gomega|ginkgo)"}
formatters:
  enable: [gofmt, goimports]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
