"""qqd-plus where start times are decisions: an annealer whose moves put operations at times of its choosing."""
