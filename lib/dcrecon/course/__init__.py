"""What the assignments need. Read ``personal.py`` first; ``shortcuts.py`` finds library calls."""

from dcrecon.course.personal import personal_feeder
from dcrecon.course.shortcuts import own_work

__all__ = ["own_work", "personal_feeder"]
