version: "2"

run:
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocritic
    - nolintlint
    - unconvert
    - wastedassign
  settings:
    staticcheck:
      # The defaults, less QF1008: verdict.Triple.String() says more than verdict.String().
      checks: [all, -ST1000, -ST1003, -ST1016, -ST1020, -ST1021, -ST1022, -QF1008]
  exclusions:
    rules:
      # The linter does not see that go:wasmexport makes a function an entry point.
      - path: ^wasm/
        linters: [unused]
    presets:
      - std-error-handling
    paths:
      - node_modules

formatters:
  enable:
    - gofmt
  exclusions:
    paths:
      - node_modules

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
