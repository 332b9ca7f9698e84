# `make help` lists the targets.

GO       ?= go
PYTHON   ?= /usr/bin/python3
PREFIX   ?= /usr/local
FUZZTIME ?= 15s
# The platforms of `make dist`, as OS/ARCH.
PLATFORMS ?= $(foreach os,linux darwin windows,$(os)/amd64 $(os)/arm64)

# The tests of `make test-arm64`, which between them run every kernel. All (.) take minutes.
ARM64_TESTS ?= Loops|Product|^TestMul$$|Gram|Whiten|EigenPhase|Analysis|Small

# This leaves out a Markdown parser that bfkit never calls, and that would slow every start.
TAGS := urfave_cli_no_docs

STATICCHECK := honnef.co/go/tools/cmd/staticcheck@v0.8.2

export CGO_ENABLED := 0

# A source tree with no .git of its own must not take the commit of a repository around it.
commit := $(if $(wildcard .git),$(shell git describe --always --abbrev=12 --dirty --exclude='*' 2>/dev/null))
stamp  := -X main.commit=$(commit)

# Not every shell expands the tilde of PREFIX=~/.local.
root := $(DESTDIR)$(if $(filter ~ ~/%,$(firstword $(PREFIX))),$(HOME)$(PREFIX:~%=%),$(PREFIX))

.PHONY: build test test-released test-race test-arm64 lint demo bench accuracy fuzz docs extras install uninstall dist test-slurm clean help

build: ## build bin/bfkit
	$(GO) build -buildvcs=false -tags $(TAGS) -ldflags '$(stamp)' -o bin/bfkit ./cmd/bfkit

test: ## run the tests
	$(GO) test ./...

test-released: build ## check the API, flags and results against each release; needs the git history
	GO='$(GO)' .ci/released.sh bin/bfkit

test-race: ## run the concurrent code under the race detector; needs a C compiler
	GO='$(GO)' .ci/race.sh

test-arm64: ## run the NEON kernels under emulation; needs qemu-user
	GOARCH=arm64 $(GO) test -exec qemu-aarch64 -run '$(ARM64_TESTS)' ./internal/linalg/... ./internal/frontend/stft ./scatter

lint: ## run gofmt, go vet and staticcheck
	@untidy=$$("$$($(GO) env GOROOT)/bin/gofmt" -l .) && test -z "$$untidy" || { echo "gofmt would change: $$untidy"; exit 1; }
	$(GO) vet ./...
	$(GO) run $(STATICCHECK) ./...

demo: build ## beamform a simulated capture, and find the targets in a raw radar cube
	@mkdir -p build/demo
	bin/bfkit simulate -o build/demo/capture.npy --truth build/demo/truth.npz
	bin/bfkit scatter build/demo/capture.npy | bin/bfkit spikes | bin/bfkit weights --look 0 --method auto \
	  | tee build/demo/weights.npz | bin/bfkit apply build/demo/capture.npy -o build/demo/beam.npy
	bin/bfkit evaluate build/demo/capture.npy --look 0 --weights build/demo/weights.npz \
	  --truth build/demo/truth.npz -o build/demo/report.html
	bin/bfkit simulate --radar examples/radar/profile.cfg --clutter 0 \
	  --targets 25.3:12.4:-20:40,58:-19.5:10:35,90.6:6:35:30,105:0:-5:60 -o build/demo/adc.bin
	bin/bfkit range build/demo/adc.bin --radar examples/radar/profile.cfg \
	  | bin/bfkit detect -o build/demo/targets.csv -o build/demo/targets.png
	@cat build/demo/targets.csv
	@echo 'Open build/demo/report.html and build/demo/targets.png.'

bench: build ## time bfkit beside NumPy; PYTHON needs NumPy, SciPy and h5py
	$(PYTHON) bench/run.py bin/bfkit

accuracy: ## rerun the accuracy studies
	$(GO) run ./bench/accuracy

fuzz: ## fuzz each parser for FUZZTIME
	GO='$(GO)' scripts/fuzz.sh $(FUZZTIME)

docs: ## rewrite docs/commands.md from the help
	$(GO) test ./cmd/bfkit -run '^TestCommandReference$$' -count=1 -rewrite-reference

# The man pages and completions, laid out as under PREFIX.
extras: build
	@rm -rf build/share
	@mkdir -p build/share/man/man1 build/share/bash-completion/completions build/share/zsh/site-functions build/share/fish/vendor_completions.d
	bin/bfkit manual --all build/share/man/man1
	bin/bfkit completion bash >build/share/bash-completion/completions/bfkit
	bin/bfkit completion zsh >build/share/zsh/site-functions/_bfkit
	bin/bfkit completion fish >build/share/fish/vendor_completions.d/bfkit.fish

install: extras ## install the binary, man pages and completions under PREFIX
	umask 022 && mkdir -p "$(root)/bin" && install -m 755 bin/bfkit "$(root)/bin/bfkit"
	@umask 022 && for file in $$(cd build && find share -type f); do \
	  mkdir -p "$(root)/$${file%/*}" && install -m 644 "build/$$file" "$(root)/$$file" || exit; done

uninstall: ## remove what install put under PREFIX
	rm -f "$(root)/bin/bfkit" "$(root)/share/man/man1/bfkit.1" "$(root)/share/man/man1"/bfkit-*.1 \
	  "$(root)/share/bash-completion/completions/bfkit" "$(root)/share/zsh/site-functions/_bfkit" \
	  "$(root)/share/fish/vendor_completions.d/bfkit.fish"

dist: extras ## write release archives and their checksums to dist/
	rm -rf dist
	$(GO) run ./scripts/dist -version "$$(bin/bfkit --version | cut -d ' ' -f 2)" -ldflags '$(stamp)' $(PLATFORMS)

test-slurm: build ## run the batch on a one-node Slurm cluster; needs root on Debian
	scripts/test-slurm.sh bin/bfkit

clean: ## remove all that was built
	rm -rf bin build dist

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "make %-14s %s\n", $$1, $$2 }' Makefile
