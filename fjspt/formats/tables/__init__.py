"""The tables that users keep in spreadsheets, and what they mean as a shop or a schedule."""
