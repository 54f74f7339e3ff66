"""The reference side of python3.rs."""

import re
import signal
import sys

# CPython departs from its manual for possessive groups. Before 3.11.5, all that is atomic is missing or has faults.
UNRELIABLE = r"\)([*+?]|\{[\d,]+\})\+" if sys.version_info >= (3, 11, 5) else r"[*+?}]\+|\(\?>"


def answer(text, subjects):
    if re.search(UNRELIABLE, text):
        return "skip"
    try:
        # Before 3.14, \B fails in an empty subject.
        pattern = re.compile(text.replace(r"\B", r"(?!\b)"))
    except re.error:
        return "refused"
    words = []
    for subject in subjects:
        offsets = [len(subject[:end].encode()) for end in range(len(subject) + 1)]
        for found in filter(None, [*pattern.finditer(subject), pattern.fullmatch(subject)]):
            words += ["-" if start < 0 else f"{offsets[start]}..{offsets[end]}" for start, end in found.regs]
            words.append(f"last={found.lastindex or 0}")
        words.append("sub=" + pattern.sub(r"<\g<0>>", subject).encode().hex())
    return " ".join(words)


def answer_unless_it_blows_up(text, subjects):
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
    try:
        return answer(text, subjects)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


signal.signal(signal.SIGVTALRM, signal.default_int_handler)
for line in sys.stdin:
    text, *subjects = (bytes.fromhex(word).decode() for word in line.rstrip("\n").split(" "))
    try:
        result = answer_unless_it_blows_up(text, subjects)
    except (KeyboardInterrupt, SystemError):
        result = "skip"
    print(result)
