"""Reads the manual's code blocks and links, and compares the output they show with the real one."""

import re
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
FENCED = re.compile(r"^( *)```(\S*) ?(\S*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"([-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(?:\((\d+)\))?")


class Block(NamedTuple):
    """The opening fence may give a language, and then the name of the file that the reader is to save."""

    page: Path
    line: int
    language: str
    file: str
    text: str

    def __str__(self):
        return f"{self.page.relative_to(ROOT)}:{self.line}"


def blocks_of(page):
    text = page.read_text(encoding="utf-8")
    return [Block(page, text.count("\n", 0, match.start()) + 1, *match.groups()[1:])
            for match in FENCED.finditer(text)]


def prose_of(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def links_of(page):
    """The links within the project, as a file and an anchor, which may be empty."""
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(page)))
    parts = [target.partition("#") for target in targets if "://" not in target]
    return [((page.parent / file).resolve() if file else page, anchor) for file, _, anchor in parts]


def anchors_of(page):
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)}


def numbers_in(line):
    """Each number with its leeway; 6.67(3) gives 6.67 and 0.03. A whole number has none."""
    numbers = []
    for numeral, spread in NUMBER.findall(line):
        last_digit = 10.0 ** Decimal(numeral).as_tuple().exponent
        if spread:
            spread = int(spread) * last_digit
            numbers += [(float(numeral), max(last_digit, 0.1 * spread)), (spread, max(last_digit, 0.05 * spread))]
        else:
            numbers.append((float(numeral), last_digit if "." in numeral else 0))
    return numbers


def lines_agree(shown, real):
    """The words must be the same. Limits may move by the search's tolerance, and other figures in the last digit."""
    if NUMBER.sub("#", shown).split() != NUMBER.sub("#", real).split():
        return False
    limits = [[value for value, _ in numbers_in(pair)] for pair in re.findall(r"\[[^][,]+,[^][,]+\]", shown)]
    leeway = {end: 0.02 * (pair[-1] - pair[0]) for pair in limits for end in pair}
    expected, found = numbers_in(shown), numbers_in(real)
    return len(expected) == len(found) and all(abs(a - b) <= max(1.01 * digit, leeway.get(a, 0))
                                               for (a, digit), (b, _) in zip(expected, found))


def outputs_agree(shown, real):
    """A line of "..." stands for any number of lines. Empty lines do not count."""
    def agree(shown, real):
        if shown and shown[0].strip() == "...":
            return any(agree(shown[1:], real[skipped:]) for skipped in range(len(real) + 1))
        if not shown or not real:
            return not shown and not real
        return lines_agree(shown[0], real[0]) and agree(shown[1:], real[1:])

    return agree(*([line for line in text.splitlines() if line.strip()] for text in (shown, real)))
