"""The rows of the report's CSV files, as plain numbers. RPI, gaps and shares are fractions."""

from collections.abc import Iterable, Sequence
from statistics import fmean, stdev
from typing import Any

from fjspt.schedules.result import relative_gap
from fjspt.study.analysis.comparison import Comparison, Finding
from fjspt.study.analysis.rank_tests import wins_ties_losses
from fjspt.study.records import Run

Row = dict[str, Any]


def report_rows(c: Comparison) -> dict[str, list[Row]]:
    cells = [_cell(c, instance, method) for instance in c.instances for method in c.methods]
    return {
        "methods": [_method(c, method, cells) for method in c.methods],
        "instances": cells,
        "friedman": _friedman(c),
        "wilcoxon": [_across(c, finding) for finding in c.across_instances],
        "wilcoxon-by-instance": [{"instance": f.instance, **_finding(f)} for f in c.on_each_instance],
        "operators": [row for method in c.operators for row in _operators(c, method)],
        "effects": [effect._asdict() for effect in c.effects],
    }


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _counts(runs: Sequence[Run], planned: int) -> Row:
    statuses = [run.status for run in runs]
    return {
        "schedules": statuses.count("optimal") + statuses.count("feasible"),
        "optimal": statuses.count("optimal"),
        "no_schedule": statuses.count("infeasible") + statuses.count("unknown"),
        "failed": statuses.count("failed"),
        "missing": planned - len(runs),
        "evaluations": _mean(run.evaluations for run in runs),
        "seconds": _mean(run.seconds for run in runs),
    }


def _cell(c: Comparison, instance: str, method: str) -> Row:
    values, bound = c.values(instance, method), c.bound.get(instance)
    return {
        "instance": instance,
        "method": method,
        "best": min(values, default=None),
        "mean": _mean(values),
        "worst": max(values, default=None),
        "sd": stdev(values) if len(values) > 1 else None,
        "rpi": _mean(c.rpis(instance, method)),
        "lower_bound": bound,
        "gap": _mean(relative_gap(value, bound) for value in values),
        **_counts(c.cells[instance, method], len(c.plan.seeds)),
    }


def _method(c: Comparison, method: str, cells: list[Row]) -> Row:
    shared = [cell for cell in cells if cell["method"] == method and cell["instance"] in c.common]
    return {
        "method": method,
        "instances": len(c.mean_rpis(method)),
        "rpi": _mean(c.mean_rpis(method)),
        "gap": _mean(cell["gap"] for cell in shared),
        "rank": c.friedman.ranks[c.ranked.index(method)] if c.friedman and method in c.ranked else None,
        **_counts([run for run in c.runs if run.method == method], len(c.plan.seeds) * len(c.instances)),
    }


def _friedman(c: Comparison) -> list[Row]:
    if c.friedman is None or c.friedman.p is None:
        return []
    return [
        {"methods": len(c.ranked), "instances": len(c.common), "statistic": c.friedman.statistic, "p": c.friedman.p}
    ]


def _finding(finding: Finding) -> Row:
    return {
        "method": finding.method,
        "against": finding.other,
        "statistic": finding.test.statistic,
        "p": finding.test.p,
        "p_holm": finding.adjusted_p,
        "verdict": finding.verdict,
    }


def _across(c: Comparison, finding: Finding) -> Row:
    wins, ties, losses = wins_ties_losses(c.mean_rpis(finding.method), c.mean_rpis(finding.other))
    return {**_finding(finding), "wins": wins, "ties": ties, "losses": losses}


def _operators(c: Comparison, method: str) -> list[Row]:
    counts = c.operators[method]
    successes = sum(each.successes for each in counts)
    return [
        {
            "method": method,
            "operator": each.name,
            "chosen": each.chosen,
            "new_cell": each.new_cell,
            "own_cell": each.own_cell,
            "other_cell": each.other_cell,
            "share_of_successes": each.successes / successes if successes else None,
            **{f"chosen_in_tenth_{n}": count for n, count in enumerate(each.chosen_by_tenth, 1)},
        }
        for each in counts
    ]
