"""The plant's own draw, from time 0 until the last operation ends. No schedule can break this rule."""

from fjspt.instances.prices import prices_of
from fjspt.instances.shop import Instance


def energy(shop: Instance, makespan: float) -> float:
    return shop.base_power * makespan


def cost(shop: Instance, makespan: float) -> float:
    return shop.base_power * prices_of(shop).cost(0.0, makespan) if shop.base_power else 0.0
