"""Giving trips with time windows to vehicles: two searches, and proofs that it cannot be done."""
