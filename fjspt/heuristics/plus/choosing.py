"""Which form of qqd-plus a shop gets. A plain shop does not even import the others."""

from fjspt.heuristics.codec import has_tasks, is_timed
from fjspt.heuristics.plus.search import PlainSearch, QQDPlus
from fjspt.instances.shop import Instance


def search_for(shop: Instance, objective: str) -> type[QQDPlus]:
    if is_timed(shop):
        from fjspt.heuristics.plus.shifting.search import TimedSearch

        return TimedSearch
    if not has_tasks(shop, objective):
        return PlainSearch
    from fjspt.heuristics.plus.chaining.search import TaskSearch

    return TaskSearch
