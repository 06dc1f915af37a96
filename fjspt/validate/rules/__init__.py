"""Each shop rule's violations and arithmetic, worked out from the Instance itself."""
