#!/usr/bin/env python3.13
"""Remakes the tables in this folder by asking CPython 3.13, whose answers the engine must give."""

import _sre
import sys
import textwrap
import unicodedata
from collections import defaultdict
from itertools import groupby
from pathlib import Path
from re._casefix import _EXTRA_CASES

CHARACTERS = range(sys.maxunicode + 1)
lower = _sre.unicode_tolower


def runs(key):
    """(value, first, last) for each run of characters on which `key` gives one value."""
    for value, run in groupby(CHARACTERS, lambda code: key(chr(code))):
        run = list(run)
        yield value, run[0], run[-1]


def table(doc, name, row_type, rows):
    rows = [f"({first:#x},{second if isinstance(second, str) else hex(second)})," for first, second in rows]
    body = textwrap.fill(" ".join(rows), 120, initial_indent="    ", subsequent_indent="    ")
    return f"\n/// {doc}\npub(crate) static {name}: [{row_type}; {len(rows)}] = [\n{body}\n];\n"


def ranges(doc, name, test):
    return table(doc, name, "(u32, u32)", [(first, last) for holds, first, last in runs(test) if holds])


def write(name, *tables):
    head = f"//! Made by generate.py from Unicode {unicodedata.unidata_version}. Do not edit.\n"
    Path(__file__).with_name(name).write_text(head + "".join(tables))


def case_classes():
    """For each character that has other cases, all the characters that equal it when case is ignored."""
    classes = defaultdict(list)
    for code in filter(_sre.unicode_iscased, CHARACTERS):
        classes[min([lower(code), *_EXTRA_CASES.get(lower(code), ())])].append(code)
    return {code: members for members in classes.values() if len(members) > 1 for code in members}


def main():
    assert sys.version_info[:2] == (3, 13), "the engine follows CPython 3.13"
    lowered = [(code, lower(code)) for code in CHARACTERS if lower(code) != code]
    # The engine folds a set's ranges but not its classes, which is exact only while this holds.
    for pair in lowered:
        assert _sre.unicode_iscased(pair[1])
        assert len({(c.isalnum(), c.isdecimal(), c.isspace()) for c in map(chr, pair)}) == 1

    write(
        "classes.rs",
        ranges("`\\w`", "WORD", lambda c: c.isalnum() or c == "_"),
        ranges("`\\d`", "DIGIT", str.isdecimal),
        ranges("`\\s`", "SPACE", str.isspace),
        ranges("What may start a group name.", "NAME_START", str.isidentifier),
        ranges("What may continue a group name.", "NAME_REST", lambda c: ("a" + c).isidentifier()),
    )

    classes = case_classes()
    row_of = {code: row for row, code in enumerate(sorted(classes))}
    cycles = [(code, row_of[members[members.index(code) - 1]]) for code, members in sorted(classes.items())]
    uppers = [(code, ord(chr(lower(code)).upper()[0])) for code in filter(_sre.unicode_iscased, CHARACTERS)]
    strays = [(code, upper) for code, upper in uppers if upper > code and upper not in classes.get(code, ())]
    write(
        "case.rs",
        table("A character and its lower case.", "LOWER", "(u32, u32)", lowered),
        table("A character and the row of its next case. The rows form cycles.", "CYCLES", "(u32, u16)", cycles),
        table("A character whose upper case starts with a later, unrelated one.", "STRAY_UPPER", "(u32, u32)", strays),
    )

    starts = [(first, f'*b"{category}"') for category, first, _ in runs(unicodedata.category)]
    write("categories.rs", table("Where each run of one general category starts.", "RUNS", "(u32, [u8; 2])", starts))


if __name__ == "__main__":
    main()
