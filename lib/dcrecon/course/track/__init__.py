"""Write HPSO yourself: ten small functions, checked in the web page or by a notebook's kernel.

Read ``plain.py`` first: it is the method in plain Python, and ``assembly.py`` runs it on a feeder.
``exercises.py`` holds the hints and usual slips, and ``check.py`` marks an attempt. The files in
``cell.IN_THE_PAGE`` also run in the browser, so they may use only the standard library.
"""

from dcrecon.course.track.cell import exercise, run_my_swarm

__all__ = ["exercise", "run_my_swarm"]
