"""The shop as frozen, checked data, its flat form, its routes and the generator."""
