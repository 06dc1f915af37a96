"""From the bytes of workbooks and delimited text to rows of cells, with their amounts and their header."""
