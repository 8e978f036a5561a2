SHELL := bash
.SHELLFLAGS := -o pipefail -ec

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
IMAGE ?= fedrig
OUT ?= bin/
FUZZTIME ?= 20s
BENCHTIME ?= 2s

# Each way of building compiles every dependency anew, so all but the race detector share this one.
export CGO_ENABLED := 0

LINTER_VERSION := v2.15.0
LINTER_DIR := $(shell go env GOPATH)/bin/golangci-lint-$(LINTER_VERSION)
# Building it takes minutes, so one on the PATH serves if it has this version.
LINTER := $(or $(shell [ "v$$(golangci-lint version --short 2>/dev/null)" = $(LINTER_VERSION) ] && command -v golangci-lint),$(LINTER_DIR)/golangci-lint)

.PHONY: help binary conformance test lint linter interop mutate manual bench fuzz image dist

help: ## List the targets
	@awk -F':.*## ' '/^[a-z]+:.*## / {printf "  make %-12s %s\n", $$1, $$2}' Makefile

binary: ## Build bin/fedrig
	go build -ldflags '-s -w -X main.version=$(VERSION)' -o $(OUT) ./cmd/fedrig

conformance: binary ## Run the catalogue against the bundled engine in a browser; reports go to out/
	@.ci/install browser
	$(OUT)fedrig test --out out

test: ## Build, vet, lint, and run every test with the race detector
	@.ci/install browser checks
	go build ./...
	$(MAKE) --no-print-directory lint
	CGO_ENABLED=1 go test -race -vet off -timeout 20m $$(go list ./... | grep -v /suites/containers)
	@# Apart, since a container that starts makes every Chromium on the machine give up its requests.
	CGO_ENABLED=1 go test -race -vet off ./suites/containers
	@docker info >/dev/null 2>&1 || echo "Skipped the container tests: Docker is not running."

lint: linter ## Run go vet and the linter
	go vet -tags interop ./...
	$(LINTER) run --build-tags interop

linter: $(LINTER)
$(LINTER):
	GOBIN=$(LINTER_DIR) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

interop: ## Test against real peers, slapd and PostgreSQL in containers
	@.ci/install browser interop
	@suites/containers/interop/run.sh

mutate: ## Switch off each of the engine's checks, and see that a test fails
	@.ci/install checks
	go run ./internal/mutate $(CHECKS)

manual: ## Rewrite the pages of docs/ that are generated
	go test -vet off $$(grep -rl --include='*_test.go' 'flag.Bool("update"' . | xargs -n 1 dirname | sort -u) -run 'Page|Manual' -update

bench: ## Run every benchmark for BENCHTIME; the one beside SimpleSAMLphp needs Docker
	@.ci/install browser interop
	go test -tags interop -vet off -run '^$$' -bench . -benchmem -benchtime $(BENCHTIME) -timeout 15m -p 1 \
		$$(grep -rl --include='*_test.go' '^func Benchmark' . | xargs -n 1 dirname | sort -u)

fuzz: ## Run each fuzz target for FUZZTIME
	@grep -rE --include='*_test.go' -o '^func Fuzz\w+' . | while IFS=: read -r file func; do \
		go test -run '^$$' -fuzz "^$${func#func }\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x "$$(dirname "$$file")"; \
	done

image: ## Build the container image, named IMAGE
	@stage=$$(mktemp -d); trap 'rm -rf "$$stage"' EXIT; mkdir "$$stage/empty"; \
	cat /etc/ssl/certs/ca-certificates.crt /etc/ssl/cert.pem >"$$stage/ca-certificates.crt" 2>/dev/null || true; \
	GOOS=linux $(MAKE) -s binary OUT="$$stage/"; \
	docker build -q -t $(IMAGE) -f Dockerfile "$$stage"

dist: ## Build release archives and checksums in dist/
	@.ci/install dist
	@.ci/dist $(VERSION)
