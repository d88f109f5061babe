"""Write HPSO yourself: ten small functions, checked in the web page or by a notebook's kernel.

Read ``plain.py`` first: it is the method in plain Python, and ``assembly.py`` runs it on a feeder.
Chapters 3 to 8 hold the same functions as cells, and ``bridge.py`` joins them to the library.
``exercises.py`` holds the hints and usual mistakes, and ``check.py`` marks an attempt. The files in
``cell.IN_THE_PAGE`` also run in the browser, so they may use only the standard library.
"""

from dcrecon.course.track.bridge import plain_feeder, stages
from dcrecon.course.track.cell import exercise, run_my_swarm

__all__ = ["exercise", "plain_feeder", "run_my_swarm", "stages"]
