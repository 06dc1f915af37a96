"""Dates, closed time and late jobs in the plots and the page. The night's figures are worked out by hand."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from helpers.results import result_of

from fjspt import Instance, Job, Machine, Operation, Progress, Schedule
from fjspt.instances.timebase import TimeBase
from fjspt.report import plot_archive, plot_convergence, plot_energy, plot_gantt, plot_tradeoff
from fjspt.report.clock import date_ticks
from fjspt.report.critical_chain import critical_chain
from fjspt.schedules.result import Elite
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.timeline import timeline

# Time 0 is Saturday 18:00. The mill is closed from 22:00 to 06:00, which is 9 hours, since the clocks go back.
NIGHT = Instance(
    [Machine("Mill", 10, 2, shifts=["Mon-Sun 06:00-22:00"]), Machine("Oven", 20, 0)],
    [
        Job(
            "<A>",
            [Operation({"Mill": 180}, wait=60, name="10 <Mill>"), Operation({"Oven": 60})],
            due=240,
            weight=2,
            part="<Shaft>",
            quantity=40,
        ),
        Job("B", [Operation({"Oven": 60}, start=510)], due=600),
        Job("C", [Operation({"Mill": 60}, setup=30)]),
    ],
    time_unit="minutes",
    start="2027-10-30T18:00",
    timezone="Europe/Berlin",
)
PLAN = Schedule((("<A>", 1, "Mill", 120), ("<A>", 2, "Oven", 900), ("B", 1, "Oven", 510), ("C", 1, "Mill", 30)))
RESULT = result_of(NIGHT, PLAN, objective="tardiness", tardiness=1440, lower_bound=60, timebase=NIGHT.timebase)


def spans(ax, name):
    [shapes] = [each for each in ax.collections if each.get_gid() == name]
    return sorted(tuple(path.get_extents().intervalx) for path in shapes.get_paths())


def key(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_closed_time_is_neither_work_nor_paid_idling():
    ax = plot_gantt(NIGHT, PLAN)
    assert spans(ax, "closed") == [(240, 780)]
    assert spans(ax, "operations") == [(30, 90), (120, 240), (510, 570), (780, 840), (900, 960)]
    assert (spans(ax, "pauses"), spans(ax, "waits"), spans(ax, "delays")) == ([(120, 840)], [(840, 900)], [(240, 960)])
    assert {"Pinned start", "Job's due date"} <= set(key(ax))
    ax.set_xlim(400, 620)
    ticks = {label.get_position()[0]: label.get_text() for label in ax.get_xticklabels()}
    assert [ticks[time] for time in (480, 540, 600)] == ["02:00", "02:00", "03:00"]

    later = plot_gantt(NIGHT, Schedule((("<A>", 1, "Mill", 0), *PLAN.operations[1:3], ("C", 1, "Mill", 790))))
    assert spans(later, "set-ups") == [(220, 240), (780, 790)]
    idle = plot_gantt(NIGHT, Schedule((("<A>", 1, "Mill", 0), ("C", 1, "Mill", 850))))
    assert spans(idle, "idle") == [(180, 240), (780, 820)]


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Santiago", "Australia/Lord_Howe"])
@pytest.mark.parametrize("hours", [5, 30, 200, 2000, 9000])
def test_each_tick_names_what_the_local_clock_shows(zone, hours):
    base = TimeBase("hours", datetime(2027, 1, 1, 7, 20), zone)
    origin = base.start.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)

    def local(time):
        return (origin + timedelta(seconds=round(time * 3600))).astimezone(ZoneInfo(zone))

    changes = [time for time in range(8760) if local(time).utcoffset() != local(time + 1).utcoffset()]
    assert len(changes) == 2
    for change in changes:
        ticks = date_ticks(base, change - hours / 2, change + hours / 2, 12)
        assert 4 <= len(ticks) <= 13 and "\n" in ticks[0][1]
        for time, label in ticks:
            when = local(time)
            day, month = f"{when:%a} {when.day}", f"{when:%b}"
            names = {f"{when:%H:%M}": f"{day} {month}"}
            if f"{when:%H:%M}" == "00:00":
                names |= {day: f"{month} {when.year}"} | ({month: str(when.year)} if when.day == 1 else {})
            fine, _, coarse = label.partition("\n")
            assert names[fine] == coarse or not coarse


@pytest.mark.parametrize("tardiness", [0, 90])
def test_the_small_plots_speak_of_hours_and_kilowatt_hours(tardiness):
    elite = Elite(1, 1, 4920, 960, lambda: PLAN, tardiness=tardiness)
    result = replace(
        RESULT, tardiness=tardiness, lower_bound=0, archive=(elite,), trace=(Progress(1, 1, tardiness, 0),)
    )
    words = "1 h 30 min" if tardiness else "0 min"
    progress = plot_convergence(result)
    assert (progress.get_ylabel(), key(progress)[0]) == ("Tardiness (h)", f"Best found {words}")
    assert list(progress.lines[0].get_ydata()) == [tardiness / 60]
    assert key(plot_archive(result))[0].startswith(f"Best: tardiness {words};")
    front = plot_tradeoff(Tradeoff(points=(result,), makespan_bound=900, seconds=1))
    assert front.lines[0].get_xydata().tolist() == [[960, 82]]
    assert {"Processing 81", "Idle 1"} <= set(key(plot_energy(NIGHT, PLAN)))


def test_the_critical_path_leads_through_waits_and_closed_time_and_begins_at_a_pin():
    def path(shop, *rows):
        return [(kind, *step) for kind, step in critical_chain(shop, timeline(shop, Schedule(rows)))]

    onward = [("run", "<A>", 1), ("wait", "<A>", 2), ("trip", "<A>", 2), ("run", "<A>", 2)]
    assert path(NIGHT, *PLAN) == [("setup", "C", 1), ("run", "C", 1), *onward]
    early = ("<A>", 1, "Mill", 0), ("C", 1, "Mill", 210), ("B", 1, "Oven", 510), ("<A>", 2, "Oven", 570)
    assert path(NIGHT, *early) == [("run", "<A>", 1), ("setup", "C", 1), ("run", "C", 1)]  # C pauses for the night
    assert path(replace(NIGHT, machines=[Machine("Mill"), Machine("Oven")]), *early) == [("run", "B", 1), onward[-1]]

    # The shorter job ends last, because it cannot pause and does not fit before the break.
    jobs = [Job("Short", [Operation({"M1": 3})]), Job("Long", [Operation({"M2": 6})])]
    shop = Instance([Machine("M1", breaks=[(2, 4)], pauses=False), Machine("M2")], jobs)
    assert path(shop, ("Short", 1, "M1", 4), ("Long", 1, "M2", 0)) == [("run", "Short", 1)]


def cells(page, selector):
    return page.eval_on_selector_all(
        f"{selector} tbody tr", "rows => rows.map(r => [...r.cells].map(c => c.textContent.trim()))"
    )


def test_the_page_shows_the_shops_clock_in_any_browsers_zone(opened):
    page = opened(NIGHT, RESULT, timezone_id="Pacific/Auckland")
    assert page.locator(".figures .value").all_text_contents()[:3] == ["24 h", "82 kWh", "16 h"]
    assert page.locator("main > section").first.get_attribute("id") == "late"
    assert cells(page, "#late")[0][:5] == ["<A> 40 × <Shaft>", "12 h", "2", "Sat 30 Oct 22:00", "Sun 31 Oct 09:00"]
    assert [row[:7] for row in cells(page, "#lists")] == [
        ["Sat 30 Oct 18:30", "19:30", "C", "", "", "1/1", ""],
        ["Sat 30 Oct 20:00", "Sun 31 Oct 07:00 pauses", "<A>", "<Shaft>", "40", "1/2", "10 <Mill>"],
        ["Sun 31 Oct 02:30 (UTC+0200) pinned", "02:30 (UTC+0100)", "B", "", "", "1/1", ""],
        ["Sun 31 Oct 08:00", "09:00", "<A> (late)", "<Shaft>", "40", "2/2", ""],
    ]
    assert cells(page, "#lists")[3][7] == "Mill at 08:00"
    assert cells(page, "#machines")[0][:5] == ["Mill", "7 h", "4 h", "30 min", "64.3%"]
    assert cells(page, "#meters")[-1][1:4] == ["81", "1", "1"]
    assert page.locator("#axis .tick").all_text_contents()[7:11] == ["01:00", "02:00", "02:00", "03:00"]
    assert page.locator("#axis .day").all_text_contents() == ["Sat 30 Oct", "Sun 31 Oct"]
    page.focus("#gantt")
    for _ in range(2):
        page.keyboard.press("ArrowRight")
    page.wait_for_selector("#tip :text('(3 h, and 9 h closed)')")
    assert "Then waits 1 h, until 08:00" in page.text_content("#tip")
