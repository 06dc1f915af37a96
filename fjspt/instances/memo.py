"""What is worked out from a shop is kept on it, so that it is freed with it and no large shop is ever hashed."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

Shop = TypeVar("Shop")
Value = TypeVar("Value")

ATTRIBUTE = "_memo"


def once_per_shop(work_out: Callable[[Shop], Value]) -> Callable[[Shop], Value]:
    @wraps(work_out)
    def remembered(shop: Shop) -> Value:
        memo = vars(shop).setdefault(ATTRIBUTE, {})
        if work_out not in memo:
            memo[work_out] = work_out(shop)
        return memo[work_out]

    return remembered
