"""What the assignments need. Read ``personal.py`` first, then ``checks.py``."""

from dcrecon.course.checks import expect
from dcrecon.course.personal import personal_feeder
from dcrecon.course.shortcuts import own_work

__all__ = ["expect", "own_work", "personal_feeder"]
