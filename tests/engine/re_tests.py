"""Prints the table of this Python's own `test.re_tests`: each pattern and subject in hex, and the stated outcome."""

import sys

try:
    from test.re_tests import FAIL, SUCCEED, SYNTAX_ERROR, tests
except ImportError:
    sys.exit(77)

OUTCOMES = {SUCCEED: "found", FAIL: "absent", SYNTAX_ERROR: "refused"}
for pattern, subject, outcome, *_ in tests:
    print(pattern.encode().hex(), subject.encode().hex(), OUTCOMES[outcome])
