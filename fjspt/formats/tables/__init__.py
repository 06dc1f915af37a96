"""The third step of reading: from a layout and its cells to a shop or a schedule. And the way back, to write them."""
