version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - lll
    - unconvert
    - unparam
  settings:
    lll:
      line-length: 120
  exclusions:
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
