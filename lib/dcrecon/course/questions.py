"""An assignment's test cells report a failure without raising it, so that Run All goes on.

The student versions load this as an IPython extension, and begin each test with ``%%question``.
"""

import textwrap
import warnings
from typing import Any

from IPython.core.magic import Magics, cell_magic, line_magic, magics_class


@magics_class
class Questions(Magics):
    shell: Any

    def __init__(self, shell: Any) -> None:
        super().__init__(shell)
        self.verdicts: dict[str, str] = {}

    @cell_magic
    def question(self, number: str, test: str) -> None:
        """Run one question's test, and say how it went."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", RuntimeWarning)  # it fails in grading too
                self.shell.ex(test)
            verdict = "✓ passes its visible tests"
        except NotImplementedError:
            verdict = "○ needs code that is not written yet"
        except AssertionError as error:
            verdict = f"✗ fails.\n{textwrap.indent(str(error), '    ')}"
        except Exception as error:
            self.shell.showtraceback(tb_offset=3)  # from the student's own code down
            verdict = f"✗ fails with {type(error).__name__}: {error}"
        self.verdicts[number] = f"Question {number}: {verdict}"
        print(self.verdicts[number])

    @line_magic
    def questions(self, _line: str) -> None:
        """Repeat each question's latest verdict."""
        for number in sorted(self.verdicts):
            print(self.verdicts[number])


def load_ipython_extension(shell: Any) -> None:
    shell.register_magics(Questions)
