"""Each shop rule's variables, rows and energy. `equations.py` puts them into the model."""
