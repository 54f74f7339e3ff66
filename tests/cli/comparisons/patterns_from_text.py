"""Makes patterns from the lines of each *.log here, and compares what the pyre in argv[1] prints with what `re` gives.

PYRE_SEEDS=FIRST..LAST tries other patterns.
"""

import os
import random
import re
import signal
import subprocess
import sys
from pathlib import Path

TOKEN = re.compile(r"\d+|[^\W\d]+|\s+|.")
# Before 3.11.5, possessive repeats and atomic groups have faults.
HAS_ATOMIC = sys.version_info >= (3, 11, 5)
SECONDS_FOR_PYTHON = 0.5
MOST_SHOWN = 10


class Maker:
    """Turns a stretch of a line into a pattern, by widening some of its tokens to what they are examples of."""

    def __init__(self, seed, lines):
        self.rng = random.Random(seed)
        self.lines = [line for line in lines if line]
        self.groups = 0

    def chance(self, probability):
        return self.rng.random() < probability

    def other_token(self):
        return re.escape(self.rng.choice(TOKEN.findall(self.rng.choice(self.lines))))

    def run(self, token):
        if token.isdigit():
            sets = [r"\d", r"\d", "[0-9]", "[0-9a-f]", r"[\d.]", r"\w"]
        elif token.isspace():
            sets = [r"\s", r"\s", "[ \t]", r"\W"]
        elif re.match(r"\w", token):
            sets = [r"\w", r"\w", "[A-Za-z]", "[a-z_]", r"\S", r"[^\W\d]", "[^ ,:]", "."]
        else:
            sets = [r"\W", r"\S", ".", r"[^\w\s]"]
        length = len(token)
        counts = ["+", "+", "+", "*", f"{{{length}}}", f"{{1,{length + 3}}}", f"{{{length},}}", "{0,80}"]
        manners = ["", "", "", "", "?", "+" if HAS_ATOMIC else ""]
        return self.rng.choice(sets) + self.rng.choice(counts) + self.rng.choice(manners)

    def piece(self, token, fidelity):
        literal = re.escape(token)
        if self.chance(fidelity):
            return literal
        if self.chance(0.6):
            return self.run(token)
        others = [self.other_token() for _ in range(self.rng.choice([1, 2, 5, 20]))]
        return self.rng.choice([
            "(?:" + "|".join(self.rng.sample([literal, *others], len(others) + 1)) + ")",
            f"(?i:{re.escape(token.swapcase())})",
            f"(?:{literal})?",
            f"(?:{self.run(token)}{others[0]})*{literal}",
            f"(?>{literal}|{others[0]})" if HAS_ATOMIC else literal,
            rf"\b{literal}\b",
            f"(?!{others[0]}){self.run(token)}",
            f"(?={literal}){self.run(token)}",
            f"{self.run(token)}(?<={literal})",
            f"(?<!{others[0]}){literal}",
            ".*",
            ".*?",
        ])

    def pattern(self):
        self.groups = 0
        tokens = TOKEN.findall(self.rng.choice(self.lines))[:40]
        start = 0 if self.chance(0.25) else self.rng.randrange(len(tokens))
        end = len(tokens) if self.chance(0.15) else min(len(tokens), start + self.rng.randint(1, 8))
        fidelity = self.rng.choice([0.1, 0.5, 0.8])
        pieces, captured = [], {}
        for token in tokens[start:end]:
            if token in captured and self.chance(0.5):
                pieces.append(f"(?:\\{captured[token]})")
            elif self.chance(0.2):
                self.groups += 1
                captured[token] = self.groups
                pieces.append(f"({self.piece(token, fidelity)})")
            else:
                pieces.append(self.piece(token, fidelity))
        first = "^" if start == 0 and self.chance(0.6) else ""
        last = "$" if end == len(tokens) and self.chance(0.6) else ""
        return first + "".join(pieces) + last


def case(seed, text):
    """The arguments for pyre, and a function that gives the output that they must have."""
    lines = text.split("\n")[:-1]
    maker = Maker(seed, lines)
    source = maker.pattern()
    flags = maker.rng.choice(["", "", "", "", "(?i)", "(?i)", "(?a)", "(?ai)"])
    pattern = re.compile(flags + source)
    template = "<" + "|".join(rf"\g<{number}>" for number in range(pattern.groups + 1)) + ">"

    def numbered(keeps):
        return lambda: [f"{number}:{line}" for number, line in enumerate(lines, 1) if keeps(line)]

    def rows(function):
        return lambda: [row for line in lines for row in function(line)]

    def with_more_patterns():
        more = [flags + maker.pattern() for _ in range(maker.rng.choice([1, 4, 30]))]
        every = [pattern, *map(re.compile, more)]
        arguments = [f"--regexp={each.pattern}" for each in every]
        return ["search", "-n", *arguments, "--"], numbered(lambda line: any(each.search(line) for each in every))

    def whole():
        multiline = re.compile(pattern.pattern, re.M)
        return ["sub", "-WM", "--", pattern.pattern, template], lambda: multiline.sub(template, text)

    given = ["--", pattern.pattern]
    expanded = rows(lambda line: (found.expand(template) for found in pattern.finditer(line)))
    first_groups = rows(lambda line: (found.expand(template) for found in [pattern.search(line)] if found))
    cells = rows(lambda line: ["\t".join(cell or "" for cell in pattern.split(line))])
    return maker.rng.choice([
        lambda: (["search", "-n", *given], numbered(pattern.search)),
        lambda: (["search", "-nv", *given], numbered(lambda line: not pattern.search(line))),
        lambda: (["match", "-n", *given], numbered(pattern.match)),
        lambda: (["fullmatch", "-n", *given], numbered(pattern.fullmatch)),
        lambda: (["search", "--format", template, *given], first_groups),
        lambda: (["findall", "--format", template, *given], expanded),
        lambda: (["findall", "-c", *given], lambda: [str(sum(len(pattern.findall(line)) for line in lines))]),
        lambda: (["sub", *given, template], rows(lambda line: [pattern.sub(template, line)])),
        lambda: (["split", *given], cells),
        with_more_patterns,
        whole,
    ])()


def unless_it_blows_up(answer):
    signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS_FOR_PYTHON)
    try:
        result = answer()
        return result if isinstance(result, str) else "".join(row + "\n" for row in result)
    except KeyboardInterrupt:
        return None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def main():
    signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    texts = [(path.name, path.read_text(encoding="utf-8")) for path in sorted(Path().glob("*.log"))]
    seeds = range(*map(int, os.environ.get("PYRE_SEEDS", "0..1000").split("..")))
    compared = matched = wrong = 0
    for seed in seeds:
        name, text = texts[seed % len(texts)]
        arguments, answer = case(seed, text)
        expected = unless_it_blows_up(answer)
        if expected is None:
            continue
        tuning = ["--block-size=16000", "-j3"] if seed % 2 else []
        command = [arguments[0], *tuning, *arguments[1:], name]
        run = subprocess.run([sys.argv[1], *command], capture_output=True, check=False)
        printed = run.stdout.decode(errors="backslashreplace")
        compared += 1
        matched += expected not in ("", "0\n", text)
        if printed != expected or run.returncode not in (0, 1):
            wrong += 1
            pairs = zip([*printed.split("\n"), None], [*expected.split("\n"), None])
            difference = next((pair for pair in pairs if pair[0] != pair[1]), None)
            print(f"seed {seed}: {command}\n  pyre, Python: {difference}\n  status {run.returncode} {run.stderr}")
        if wrong == MOST_SHOWN:
            break
    print(f"{compared} of {len(seeds)} compared, {matched} with matches, {wrong} wrong")
    # Cases that Python gives up on, or that match nothing, show little.
    sys.exit(wrong > 0 or compared < 0.9 * len(seeds) or matched < 0.5 * compared)


main()
