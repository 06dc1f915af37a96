"""The report: one HTML file that needs no network and no server."""

import os
from itertools import groupby
from typing import Any

from fjspt.files import check_output, save
from fjspt.formats.schedule_json import all_doubts
from fjspt.instances.rules import rules_of
from fjspt.instances.rules.tariff import transport_price
from fjspt.instances.shop import Instance
from fjspt.report import answers, views
from fjspt.report.changes import ChangesInWords
from fjspt.report.misses import misses
from fjspt.report.packing import shop_data
from fjspt.report.subjects import Subject, checked
from fjspt.report.templating import environment
from fjspt.report.units import Units
from fjspt.report.wording import lot
from fjspt.schedules.result import Result
from fjspt.schedules.schedule import Schedule
from fjspt.validate.findings import Audit


def write_report(
    shop: Instance, subject: Subject, path: str | os.PathLike[str], *, schedule: Schedule | None = None
) -> None:
    """Write the report of a Result, a Tradeoff, or an Audit together with the `schedule` that was audited."""
    check_output(path)
    shop, subject = checked(shop, subject, schedule)
    context: dict[str, Any] = {"result": None, "tradeoff": None, "violations": [], "incomplete": False}
    context.update(late=(), missed=None, changed=None, units=Units(shop.timebase), rules=rules_of(shop))
    context.update(transport_price=shop.tariff and transport_price(shop.tariff))
    context.update(lots={job.name: lot(job) for job in shop.jobs})
    if isinstance(subject, Result):
        held = views.of_result(shop, subject)
        answer = answers.of_result(shop, subject, held.late, held.peak, held.switch_offs)
        missed = misses(shop, subject.least_late) if subject.least_late else None
        context.update(result=subject, late=missed.late if missed else held.late if subject.schedule else ())
        context.update(missed=missed, changed=subject.changes and ChangesInWords(shop, subject, subject.changes))
    elif isinstance(subject, Audit):
        assert schedule is not None
        answer, held = answers.of_audit(shop, subject), views.of_audit(shop, subject, schedule)
        by_rule = groupby(subject.violations, lambda violation: violation.rule)
        context.update(violations=[(rule, list(group)) for rule, group in by_rule], incomplete=subject.energy is None)
        context.update(late=subject.late_jobs)
    else:
        answer, held = answers.of_tradeoff(shop, subject), views.of_tradeoff(shop, subject)
        context.update(tradeoff=subject)
    recorded = all_doubts(shop, schedule) if schedule is not None else shop.doubts
    context.update(doubts=list(dict.fromkeys([*getattr(subject, "doubts", ()), *recorded])))
    data = {key: getattr(held, key) for key in ("schedules", "first", "archive", "points", "trace")}
    template = environment().get_template("report.html")
    html = template.render(
        shop=shop,
        answer=answer,
        views=held,
        data={"shop": shop_data(shop, held.jobs or shop.jobs, held.span), **data},
        **context,
    )
    save(path, html.encode("utf-8", "xmlcharrefreplace"), "report")
