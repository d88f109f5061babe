"""Read a chapter by its sections, and pair each with its checks in ``tests/chapters``.

In a file of checks, ``# %% HEADING`` opens the part for one section. The comment lines after it
list the numbers that the section quotes, and its code asserts them.
"""

import re
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

import nbformat

CHECKS = Path(__file__).with_name("chapters")
FENCED = r"^```.*?^```$"
HEADING_OR_FENCE = re.compile(rf"^#{{1,3}} ([^\n]+)|{FENCED}", re.DOTALL | re.MULTILINE)
SOLUTION = re.compile(
    r"^```python\n(.*?)\n```\n\nIt prints:\n\n```text\n(.*?)^```$", re.DOTALL | re.MULTILINE
)
PART = re.compile(r"^# %% (.+)\n((?:# Quotes: .*\n)*)", re.MULTILINE)
# Digits that are no result: in code, links, tags, colours, subscripts and cross-references.
NOT_QUOTED = re.compile(
    rf"{FENCED}|\]\([^)]*\)|</?[a-z][^<>$]*>|#[0-9a-f]{{6}}|\\tag\{{\d+\}}|_\d|Reading time[^*]*"
    r"|(?:Chapters?|Eqs?\.|Figures?|Tables?|Exercises?|Assignments?|Algorithm|§)\s?\[?[\d.]+"
    r"|^\*\*\d\.\*\*",
    re.DOTALL | re.MULTILINE,
)
NUMBER = re.compile(
    r"[−-]?\d+(?:(?:\.|,(?=\d{3}\b))\d+)*"
    r"|\b(?:two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen|twenty|thirty|forty"
    r"|fifty|sixty|seventy|eighty|ninety|hundred|thousand|million|twice|half"
    r"|(?:third|quarter|fifth|tenth)s?)\b",
    re.IGNORECASE,
)


@dataclass
class Section:
    heading: str
    text: str = ""
    cells_to_its_end: int = 0  # code cells, from the top of the chapter

    def numbers(self):
        text = NOT_QUOTED.sub(" ", self.text).replace("{,}", ",")
        return [number.lower() for number in NUMBER.findall(text)]

    def solutions(self):
        """Each solution's code, and what it is said to print."""
        return SOLUTION.findall(self.text)


@dataclass
class Part:
    quotes: list = field(default_factory=list)
    code: str = ""  # after blank lines, so that a traceback gives the line in the file


def sections(chapter):
    found, code_cells = [Section("")], 0
    for cell in nbformat.read(chapter, as_version=4).cells:
        if cell.cell_type == "code":
            code_cells += 1
            found[-1].cells_to_its_end = code_cells
            continue
        done = 0
        for match in HEADING_OR_FENCE.finditer(cell.source):
            if match[1]:
                found[-1].text += cell.source[done : match.start()]
                found.append(Section(match[1], "", code_cells))
                done = match.end()
        found[-1].text += cell.source[done:] + "\n\n"
    return found[1:]


def checks_file(chapter):
    return CHECKS / f"{chapter.stem}.py"


def parts(chapter):
    """The chapter's checks, by heading."""
    text = checks_file(chapter).read_text("utf-8")
    matches = list(PART.finditer(text))
    ends = [match.start() for match in matches[1:]] + [len(text)]
    found = {}
    for match, end in zip(matches, ends, strict=True):
        assert match[1] not in found, f"{checks_file(chapter)} has {match[1]!r} twice"
        code = "\n" * text.count("\n", 0, match.end()) + text[match.end() : end]
        found[match[1]] = Part(match[2].replace("# Quotes:", "").split(), code)
    return found


def quotes_lines(numbers):
    lines = textwrap.wrap(" ".join(numbers), 90, break_on_hyphens=False)
    return "".join(f"# Quotes: {line}\n" for line in lines)
