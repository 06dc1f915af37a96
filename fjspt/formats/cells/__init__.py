"""The first step of reading: from bytes to rows of cells, and from a cell to a number. No meanings are known here."""
