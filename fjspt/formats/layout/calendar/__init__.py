"""Tables of shifts and of breaks."""
