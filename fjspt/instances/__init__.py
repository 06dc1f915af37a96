"""The shop as frozen, checked data, its rules, its flat form, its routes and the generator."""
