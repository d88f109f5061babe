"""An instructor's round trip, from the platform's ZIP to its gradebook.

``grade.py`` is the command. In order: ``submissions.py`` finds the files, ``matching.py`` makes
sense of a notebook, and ``running.py`` tests it, which gives one of ``rows.py`` for each file.
``identity.py`` says whose each is, with the evidence of ``senders.py``. ``marks.py`` keeps the
results. ``marking.py`` serves the pages of ``forms.py``, on which a person marks, and ``saving.py``
checks what they send. ``report.py`` writes spreadsheets and feedback, and ``filling.py`` fills in
the platform's own gradebook.
"""
