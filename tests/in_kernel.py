"""What the tests run in a chapter's own kernel. It leaves the chapter's variables as they are."""

from contextlib import redirect_stdout
from io import StringIO

from dcrecon import view


class Checker:
    def __init__(self, chapter):
        self.chapter = chapter  # its variables
        self.own = {}  # those of the checks so far
        self.illegible = []
        self.show, view.show = view.show, self.check_and_show

    def check_and_show(self, alt, figure=None, *, number="", narrow=None, **options):
        if isinstance(alt, str):
            found = view.check(figure, narrow=narrow)
            self.illegible += [f"Figure {number}, {problem}" for problem in found]
        self.show(alt, figure, number=number, narrow=narrow, **options)

    def check_figures(self):
        assert not self.illegible, "\n".join(self.illegible)

    def check_section(self, solutions, checks, file_name):
        """A solution has only the chapter's variables, as when a reader copies it into a cell."""
        variables = dict(self.chapter)
        with redirect_stdout(StringIO()) as printed:
            for solution in solutions:
                exec(solution, variables)
        print(printed.getvalue(), end="")
        self.own.update(variables, printed=printed.getvalue())
        exec(compile(checks, file_name, "exec"), self.own)
