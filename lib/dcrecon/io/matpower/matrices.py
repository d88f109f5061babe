"""MATLAB's variables, from a script or from a .mat file, and those of them that are tables."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dcrecon.errors import InputError, abridge
from dcrecon.io.files import MOST_ROWS
from dcrecon.io.matpower.matlab import CONSTANTS
from dcrecon.io.report import Report
from dcrecon.io.tables.sheets import Sheet


@dataclass
class Workspace:
    name: str
    values: dict[str, Any]  #: each a matrix; None for text, and for what was not understood
    tables: dict[str, Any]  #: the matrices as they were first written down
    output: str = "mpc"  #: the struct that holds a case
    row_lines: dict[str, list[int]] = field(default_factory=dict)  #: where each row was written

    def sheets(self, report: Report) -> list[Sheet]:
        sheets, others = [], self.values.keys() - {*CONSTANTS, "end"}
        for key, matrix in self.tables.items():
            if min(matrix.shape) > 1:
                others.discard(key)
                rows = zip(
                    self.row_lines.get(key) or range(1, MOST_ROWS), matrix.tolist(), strict=False
                )
                numbered = dict(rows)
                if len(numbered) < len(matrix):  # several rows share a line
                    numbered = dict(enumerate(matrix.tolist(), start=1))
                sheets.append(Sheet(f"{self.name}, matrix {key}", numbered))
                if not np.array_equal(self.values.get(key), matrix):  # type: ignore[arg-type]
                    report.notice(
                        f"{self.name}: {key} is read as first written, NOT as changed later"
                    )
        report.unused |= {f"{self.name}, variable {key}" for key in others}
        if not sheets:
            why = f"it has no matrix {self.output}.bus, and it has no other table"
            if unread := sorted(key for key in others if self.values[key] is None):
                why += f". Complex numbers, text and code are not read, as in {abridge(unread)}; "
                why += "write a matrix of real numbers"
            raise InputError(f"{self.name}: not a MATPOWER case, since {why}")
        return sheets
