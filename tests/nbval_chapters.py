"""nbval's run of a chapter, which also compares its pictures and runs the checks of its prose."""

from collections import defaultdict
from pathlib import Path

from nbformat import from_dict
from nbformat.v4 import new_code_cell
from nbval.plugin import IPyNbCell, IPyNbFile

from chapter_checks import Part, checks_file, parts, sections
from tools.site.refresh import is_current

IN_KERNEL = str(Path(__file__).with_name("in_kernel.py"))
START = f"_checker = __import__('runpy').run_path({IN_KERNEL!r})['Checker'](globals())"


class Chapter(IPyNbFile):
    def collect(self):
        cells = list(super().collect())
        checks, done = parts(self.path), 0
        yield self.check("Start", START)
        for section in sections(self.path):
            for cell in cells[done : section.cells_to_its_end]:
                same = {
                    name: getattr(cell, name) for name in ("name", "cell_num", "cell", "options")
                }
                yield Cell.from_parent(self, **same)
            done = section.cells_to_its_end
            solutions, code = section.solutions(), checks.get(section.heading, Part()).code
            if solutions or code.strip():
                given = [source for source, _ in solutions], code, str(checks_file(self.path))
                printed = "".join(text for _, text in solutions)
                yield self.check(section.heading, f"_checker.check_section(*{given!r})", printed)
        yield self.check("Legible figures", "_checker.check_figures()")

    def check(self, name, source, printed=""):
        cell, options = new_code_cell(source), defaultdict(bool)
        name = name.replace("::", ":")  # pytest's own separator
        item = Check.from_parent(self, name=name, cell_num=0, cell=cell, options=options)
        item.printed = printed
        return item


class Cell(IPyNbCell):
    def runtest(self):
        super().runtest()  # which compares the plain text
        if not is_current(self.cell, from_dict(self.test_outputs)):
            self.raise_cell_error(
                "A stored picture, table, caption or listing is out of date. "
                f"Run: python tasks.py refresh book/{self.path.name}"
            )


class Check(IPyNbCell):
    def runtest(self):
        super().runtest()
        printed = "".join(output.get("text", "") for output in self.test_outputs)
        assert printed == self.printed, f"The text says:\n{self.printed}\nIt prints:\n{printed}"

    def repr_failure(self, excinfo):
        details = getattr(excinfo.value, "inner_traceback", None) or ""
        return f"{self.path.name}, {self.name}: {excinfo.value}{details}"

    def reportinfo(self):
        return self.path, 0, f"{self.path.name}::{self.name}"
