"""Feeders in text files, workbooks and DataFrames.

Read ``choosing.py`` first: it tells the tables apart, for ``forms.py`` and ``one_table.py`` to make
a network of. On the way there, ``sheets.py`` and ``workbooks.py`` find the cells, ``header.py`` and
``columns.py`` the header, ``table.py`` the rows of data, and ``cells.py`` each value. At
the end, ``accounting.py`` names or refuses whatever was not used.
"""
