"""The second step of reading: which sheet, column and row means what. Every guess is made here."""
