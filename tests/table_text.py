"""Build the text of a small CSV table."""


def beside(table, *cells):
    """The table with one more column: its heading, and then a cell for each row."""
    return "".join(f"{row},{cell}\n" for row, cell in zip(table.splitlines(), cells, strict=True))
