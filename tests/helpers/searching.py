"""A search that ends as soon as it has shown what a test asks of it."""

import threading

import fjspt


def searched_until(value, shop, *, evaluations=6_000_000, **options):
    """The value at which a search is stopped, once it is down to this one. For None it spends all its evaluations."""
    found = threading.Event()

    def watch(now):
        if None not in (value, now.best) and now.best <= value + 1e-6:
            found.set()

    return fjspt.solve(shop, method="qqd-plus", evaluations=evaluations, progress=watch, stop=found, **options).value
