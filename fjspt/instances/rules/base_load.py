"""The plant draws its base power from time 0 until the last operation ends, in closed time too."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Instance.base_power",)


def used_as(shop: Instance) -> str | None:
    return "base_load" if shop.base_power else None
