"""Writes the man page and the bash completion from the program's --help, so that neither can fall behind it.

usage: shell_help.py PROGRAM MAN_PAGE.gz COMPLETION
"""

import gzip
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

CLOSING_SECTIONS = r""".SH ENVIRONMENT
.TP
.B CXX
The C++ compiler that links a stand-alone solver.
.TP
.B NO_COLOR
Turns colour off.
.SH EXAMPLES
.EX
hullfit fit data.csv \(aqy = a*exp(\-x/tau) + b\(aq
hullfit solve model.fit \-\-json result.json
hullfit compile model.fit \-o solver
\&./solver \-\-batch runs/*.csv \-\-table results.csv
.EE
.SH FILES
Below the prefix of the installation, such as /usr:
.TP
.I share/doc/hullfit
The manual; language.md describes the .fit language.
.TP
.I share/hullfit/examples
Analyses that run as they are.
"""


@dataclass
class Entry:
    """An option, an operand or a command."""

    names: list[str]
    value: str
    text: str


@dataclass
class Help:
    summary: str
    footer: str = ""
    sections: dict[str, list[Entry]] = field(default_factory=dict)

    @property
    def operands(self) -> list[Entry]:
        return self.sections.get("Positionals", [])

    @property
    def options(self) -> list[Entry]:
        return [entry for entries in self.sections.values() for entry in entries if entry.names[0].startswith("-")]


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def parse_entry(line: str) -> Entry:
    """Reads '  -o,--output FILE Needs: --other    What it does'."""
    head, _, text = line.strip().partition("  ")
    names, _, value = re.split(r" (?:REQUIRED|Needs:|Excludes:|\.\.\.)", head)[0].partition(" ")
    return Entry(names.split(","), value, text.strip())


def read_help(*command: str) -> Help:
    lines = output_of(*command, "--help").splitlines()
    found = Help(summary=lines[0])
    entries: list[Entry] = []
    for line in lines[1:]:
        if line.startswith("   "):
            entries[-1].text = f"{entries[-1].text} {line.strip()}".strip()
        elif line.startswith("  "):
            entries.append(parse_entry(line))
        elif line.endswith(":"):
            entries = found.sections.setdefault(line[:-1], [])
        elif line and not line.startswith("Usage:"):
            found.footer = line
    return found


def roff(text: str) -> str:
    return r"\&" + text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")


def man_entries(entries: list[Entry]) -> list[str]:
    lines = []
    for entry in entries:
        names = ", ".join(rf"\fB{roff(name)}\fR" for name in entry.names)
        lines += [".TP", names + (rf" \fI{roff(entry.value)}\fR" if entry.value else ""), roff(entry.text)]
    return lines


def man_page(version: str, program: Help, commands: dict[str, Help]) -> str:
    lines = [f'.TH HULLFIT 1 "" "{version}" "User Commands"', ".SH NAME"]
    lines += [r"hullfit \- guaranteed fitting of models to measurements", ".SH SYNOPSIS"]
    for name, command in commands.items():
        operands = " ".join(roff(operand.names[0]) for operand in command.operands)
        lines += [rf"\fBhullfit {name}\fR [\fIOPTIONS\fR] \fI{operands}\fR", ".br"]
    lines[-1:] = [".SH DESCRIPTION", roff(program.summary), *man_entries(program.options), ".SH COMMANDS"]
    for name, command in commands.items():
        options = [option for option in command.options if "--help" not in option.names]
        lines += [f".SS hullfit {name}", roff(command.summary + "."), *man_entries(command.operands + options)]
    lines += [".SH EXIT STATUS", roff(program.footer.removeprefix("Exit codes: ")), CLOSING_SECTIONS]
    return "\n".join(lines)


def value_kind(option: Entry) -> str:
    """'files', 'other', or the choices of a help text such as 'avx512, avx2 or portable (default: ...)'."""
    if re.fullmatch("FILE.*|DIR|FOLDER|PATH|MODEL", option.value):
        return "files"
    choices = re.search(r"(?:^|: )((?:[a-z0-9_]+, )+[a-z0-9]+) or ([a-z0-9]+)(?: \(|$)", option.text)
    return " ".join([*choices[1].split(", "), choices[2]]) if choices else "other"


def operand_pattern(command: Help) -> str:
    """The files that may follow the command, as a shell pattern; empty for none."""
    operands = [operand for operand in command.operands if operand.names != ["FORMULA"]]
    if not operands:
        return ""
    return "*.fit" if operands[0].names == ["MODEL"] else "*"


def completion(program: Help, commands: dict[str, Help]) -> str:
    def names(command: Help) -> str:
        return " ".join(name for option in command.options for name in option.names)

    lines = ["", "# Sets options, operand and value for a command and the word before the cursor."]
    lines += ["_hullfit_table() {", "  case $1 in", f"    '') options='{' '.join(commands)} {names(program)}' ;;"]
    for name, command in commands.items():
        lines.append(f"    {name}) options='{names(command)}' operand='{operand_pattern(command)}' ;;")
    lines += ["  esac", '  case "$1 $2" in']
    for name, command in commands.items():
        for option in command.options:
            if option.value:
                spellings = " | ".join(f"'{name} {spelling}'" for spelling in option.names)
                lines.append(f"    {spellings}) value='{value_kind(option)}' ;;")
    lines += ["  esac", "}", ""]
    return Path(__file__).with_name("completion.bash").read_text(encoding="utf-8") + "\n".join(lines)


def main(hullfit: str, man_path: str, completion_path: str) -> None:
    program = read_help(hullfit)
    commands = {entry.names[0]: read_help(hullfit, entry.names[0]) for entry in program.sections["Subcommands"]}
    page = man_page(output_of(hullfit, "--version").strip(), program, commands)
    Path(man_path).write_bytes(gzip.compress(page.encode(), mtime=0))
    Path(completion_path).write_text(completion(program, commands), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
