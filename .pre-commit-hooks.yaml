# docs/automation.md shows how to use these. They are built as a Python package, which keeps to Cargo.lock:
# pre-commit's `language: rust` would not.

- id: pyre-forbid
  name: forbid a pattern
  description: Fails if a line matches a Python regular expression.
  entry: pyre search --forbid --with-filename --line-number
  # An unknown option, for a hook without `args` to fail on. It would otherwise take a file's name for its pattern.
  args: [--this-hook-needs-a-pattern-in-args]
  language: python
  types: [text]
  # pyre uses every core by itself.
  require_serial: true
  # pre-commit hides the output of a hook that passes, and with it a warning that the pattern cannot match.
  verbose: true

- id: pyre-sub
  name: replace a pattern
  description: Replaces each match of a Python regular expression, as re.sub does.
  entry: pyre sub --in-place
  args: [--this-hook-needs-a-pattern-and-a-replacement-in-args]
  language: python
  types: [text]
  require_serial: true
  verbose: true
