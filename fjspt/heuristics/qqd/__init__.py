"""QQD as published: Algorithms 2 and 3 of Qin et al. (2025)."""
