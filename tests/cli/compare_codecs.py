"""Compares pyre's encodings with Python's: every alias, every code, and how every character is written.

Usage: compare_codecs.py PYRE. It prints each difference that docs/input.md does not allow for, and then how much it compared.
"""

import encodings
import encodings.aliases
import pkgutil
import subprocess
import sys

PYRE = sys.argv[1]


def pyre(*arguments, data=b""):
    return subprocess.run([PYRE, *arguments], input=data, capture_output=True)


def is_taken(name):
    return pyre("search", "--encoding", name, "x").returncode == 1


def attempt(convert, value, codec):
    try:
        return convert(value, codec)
    except UnicodeError:
        return None


def codes_of(codec):
    """Each code that Python reads, with its text."""
    codes = [bytes([byte]) for byte in range(0x20, 0x100)]
    leads = [code for code in codes if attempt(bytes.decode, code, codec) is None]
    codes += [lead + bytes([trail]) for lead in leads for trail in range(0x40, 0x100)]
    cells = [bytes([row, cell]) for row in range(0x21, 0x7F) for cell in range(0x21, 0x7F)]
    if codec == "euc_jp":
        codes += [b"\x8f" + bytes(byte | 0x80 for byte in cell) for cell in cells]
    if codec == "iso2022_jp":
        codes += [b"\x1b$B" + cell + b"\x1b(B" for cell in cells]
    if codec == "gb18030":
        codes += [chr(point).encode(codec) for point in [*range(0x80, 0xD800), *range(0xE000, 0x10F700, 7), *range(0xE000, 0x10000)]]
    texts = ((code, attempt(bytes.decode, code, codec)) for code in codes)
    return {code: text for code, text in texts if text is not None}


def report(codec, what, keys, expected, run):
    got = run.stdout.split(b"\n")[:-1]
    wrong = [(key, want, have) for key, want, have in zip(keys, expected, got) if want != have]
    if wrong or len(got) != len(expected):
        print(codec, what, len(wrong), wrong[:5], run.stderr)


def compare(codec):
    codes = codes_of(codec)
    data, texts = b"".join(code + b"\n" for code in codes), [text.encode() for text in codes.values()]
    report(codec, "read", codes, texts, pyre("search", "--raw", "--encoding", codec, "", data=data))
    if codec == "iso2022_jp":
        return len(codes)
    report(codec, "kept", codes, list(codes), pyre("sub", "--raw", "--encoding", codec, "$", "", data=data))
    # A group goes through the pattern's view of the text, and is written as a replacement is.
    usual = [text.encode(codec) for text in codes.values()]
    report(codec, "written", codes, usual, pyre("sub", "--raw", "--encoding", codec, "(.+)", r"\1", data=data))
    # One has all characters, and the other spells syllables out letter by letter, which pyre does not.
    if codec not in ("gb18030", "euc_kr"):
        known = set(codes.values())
        for character in map(chr, range(0x80, 0x10000)):
            code = None if character in known else attempt(str.encode, character, codec)
            if code is not None:
                report(codec, "borrowed", [character], [code], pyre("sub", "--encoding", codec, "-F", "a", character, data=b"a\n"))
    return len(codes)


taken = [module.name for module in pkgutil.iter_modules(encodings.__path__) if is_taken(module.name)]
sample = bytes(range(0xA1, 0xFF)) + b"\x81\x60\xa1\xc1\xa1\xaa\xc6\xa1\xa1\x45\x80\x8e"
read_as = lambda name: pyre("search", "--encoding", name, "", data=sample).stdout
for alias, codec in encodings.aliases.aliases.items():
    if codec in taken and read_as(alias) != read_as(codec):
        print("alias", alias, "is not", codec)
count = sum(compare(codec) for codec in taken if not codec.startswith("utf"))
print("compared" if len(taken) >= 50 and count > 300_000 else f"only {len(taken)} codecs and {count} codes")
