# make build       bin/fvsa
# make test        the Go tests; needs nothing but Go
# make race        the tests of concurrent code, under the race detector; needs a C compiler
# make lint        gofmt, golangci-lint, ruff and mypy
# make check       the checks against other tools: Python, Make, Slurm, Gmsh and more
# make quality     the default search against the best designs known and other rules; QUICK=1 for a few
# make bench       speed against CHOLMOD, OpenBLAS and pyMOTO; ONLY=300x100 picks cases
# make bench-libs  our Parquet code and cell lists against arrow's and gonum's
# make baseline    RELEASE=v2: store this checkout as a release that later ones must not break
# make docs        write docs/commands.md again from the command definitions
# make paper       run the paper's cases in runs/paper, and write docs/paper.md again
# make install     copy fvsa to $(BINDIR), by default where `go install` puts programs
# make optimize    CONFIG=configs/cantilever.toml OUT=runs/c: a run through the stage commands
# make dist        archives for every platform, in dist/

GO      ?= go
PYTHON  ?= python3
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unreleased)
BINDIR  ?= $(if $(PREFIX),$(PREFIX)/bin,$(or $(shell $(GO) env GOBIN),$(shell $(GO) env GOPATH)/bin))

# Nothing needs C, and one setting lets building, testing and linting share compiled packages.
export CGO_ENABLED = 0

# Python must keep what it compiles, or each start spends seconds on pandas and SciPy.
unexport PYTHONDONTWRITEBYTECODE

UNOPTIMISED   = -N -l -dwarf=false
GO_BUILD      = $(GO) build -ldflags '-X fvsa/pipeline/internal/version.release=$(VERSION)'
PLATFORMS     = $(foreach os,linux darwin windows,$(os)-amd64 $(os)-arm64)
LINT_VERSION  = 2.12.2
GOLANGCI_LINT ?= .tools/golangci-lint-$(LINT_VERSION)
VENV          ?= .venv
PEER_FLAGS    ?= -I/usr/include/suitesparse -lcholmod -lopenblas
ROUNDS        ?= 5

.PHONY: build test race tools lint check check-pipelines check-files quality bench bench-libs baseline docs paper install dist clean

build:
	$(GO_BUILD) -o bin/ ./pipeline/cmd/fvsa

# Unlike build, this does nothing when the program is up to date.
bin/fvsa: go.mod $(shell find configs data formats internal pipeline stages -name testdata -prune -o -type f -print)
	$(GO_BUILD) -o bin/ ./pipeline/cmd/fvsa
	@touch $@

FVSA          ?= bin/fvsa
FVSA_REQUIRES  = $(filter bin/fvsa,$(FVSA))
include pipeline/cmd/fvsa/rules.mk

test:
	$(GO) test ./...

# The detector slows numerics twentyfold, so it gets the code that shares memory between threads.
# It needs every package compiled again, which is quicker without optimising those that hardly run.
RACE = $(GO) test -race -short $(foreach p,github.com golang.org gonum.org codeberg.org git.sr.ht vendor crypto net,\
	-gcflags='$p/...=$(UNOPTIMISED)')
race: CGO_ENABLED = 1
race:
	$(RACE) ./internal/parallel ./internal/frame ./stages/internal/ordering ./stages/internal/cone ./pipeline/internal/sweep
	$(RACE) -run 'Thread|Cancel|FailedWrite|SecondWriter' ./stages/internal/dense ./stages/internal/sparse \
		./stages/internal/multigrid ./stages/sensitivity ./pipeline/internal/engine

tools: $(GOLANGCI_LINT) $(VENV)/installed

lint: tools
	@unformatted=$$(gofmt -l $$($(GO) list -f '{{.Dir}}' ./...)) && test -z "$$unformatted" || \
		{ echo "run gofmt -w on:" $$unformatted >&2; exit 1; }
	$(GOLANGCI_LINT) run ./...
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

# The checks of the Make rules and of Slurm are long and often idle, so `make -j` can run them beside the rest.
PIPELINE_CHECKS = checks/test_make.py checks/test_releases.py checks/test_sweep.py

check: check-pipelines check-files

check-pipelines: build $(VENV)/installed
	$(VENV)/bin/pytest $(PIPELINE_CHECKS)

check-files: build $(VENV)/installed
	$(VENV)/bin/pytest checks $(PIPELINE_CHECKS:%=--ignore=%)

quality:
	$(GO) run ./pipeline/cmd/quality $(if $(QUICK),-part quick) $(FLAGS)

bench: build bin/peer .tools/pymoto/installed
	$(GO) run ./stages/bench -only '$(ONLY)' -rounds $(ROUNDS)

bin/peer: stages/bench/peer/peer.c | build
	$(CC) -O2 -Wall $< -o $@ $(PEER_FLAGS) || \
		{ echo 'make bench needs CHOLMOD and OpenBLAS: apt-get install libsuitesparse-dev libopenblas-dev' >&2; exit 1; }

# -mod=mod lets that module follow the versions in this one's go.mod.
bench-libs:
	$(GO) test -run '^$$' -bench KDTree -count $(ROUNDS) ./stages/internal/cone
	$(GO) test -C checks/pqarrow -mod=mod -bench . -count $(ROUNDS)

baseline:
	$(if $(RELEASE),,$(error name the release: make baseline RELEASE=v2))
	$(GO) test ./pipeline/internal/compat -record '$(RELEASE)'

docs:
	$(GO) test ./pipeline/cmd/fvsa -run TestCommandReferenceIsCurrent -rewrite

paper:
	$(GO) run ./pipeline/cmd/paper

install: build
	mkdir -p '$(DESTDIR)$(BINDIR)'
	install bin/fvsa '$(DESTDIR)$(BINDIR)/fvsa'

dist: $(PLATFORMS:%=dist-%)

# One archive, such as dist-linux-arm64. Windows gets a zip file.
dist-%: NAME = fvsa-$(VERSION)-$*
dist-%:
	rm -rf dist/$(NAME) dist/$(NAME).zip
	GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) $(GO_BUILD) -trimpath -o dist/$(NAME)/ ./pipeline/cmd/fvsa
	cp -R README.md CITATION.cff configs data docs dist/$(NAME)/
	cd dist && $(if $(filter windows-%,$*),$(PYTHON) -m zipfile -c $(NAME).zip,tar -czf $(NAME).tar.gz) $(NAME)
	rm -rf dist/$(NAME)

clean:
	rm -rf bin dist

# The linter takes minutes to compile, so use conda-forge's build where micromamba can get it,
# and it was made with this release of Go. Leaving the plug-ins unoptimised halves the time otherwise.
.tools/golangci-lint-%:
	if micromamba create --quiet --yes --prefix '$(CURDIR)/.tools/conda' --channel conda-forge --no-deps golangci-lint=$* && \
		.tools/conda/bin/golangci-lint version | grep -F "built with $(basename $(shell $(GO) env GOVERSION))."; \
	then cp .tools/conda/bin/golangci-lint .tools/; \
	else GOBIN='$(CURDIR)/.tools' $(GO) install -gcflags='github.com/...=$(UNOPTIMISED)' -ldflags=-w \
		github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$*; \
	fi
	rm -rf .tools/conda
	mv .tools/golangci-lint $@

$(VENV)/installed: checks/requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --no-compile -r $<
	touch $@

.tools/pymoto/installed: stages/bench/peer/requirements.txt
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet -r $<
	touch $@
