"""Shops and schedules as tables."""
