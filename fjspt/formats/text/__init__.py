"""The text formats of the research literature."""
