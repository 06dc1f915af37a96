"""Vehicles and set-ups in the plots and the page. What is expected comes from the list scheduler's own plan."""

from dataclasses import replace

import pytest
from helpers.dispatching import dispatched, fleet_shop
from helpers.results import result_of
from helpers.shops import AWKWARD

import fjspt
from fjspt.instances.shop import Fleet
from fjspt.report import plot_energy, plot_gantt
from fjspt.report.critical_chain import critical_chain
from fjspt.validate.timeline import timeline

SHOP = fleet_shop(1, 5, 4, 3, 2, families=2)
PLAN = dispatched(SHOP)


def spans(ax, name):
    [shapes] = [each for each in ax.collections if each.get_gid() == name]
    return sorted(
        (*path.get_extents().intervalx, round(path.get_extents().intervaly.mean())) for path in shapes.get_paths()
    )


def test_the_critical_path_of_a_plan_without_slack_has_no_gap():
    kinds = set()
    for seed in range(40):
        shop = fleet_shop(seed, 5, 4, 3, 1 + seed % 3, families=seed % 4)
        events = timeline(shop, dispatched(shop, seed))
        setups = {each[1:3]: each for lane in events.lanes for each in lane.setups}
        empty = {each[1:3]: each for tour in events.tours for each in tour.empty_runs}
        by_kind = {"run": events.runs, "trip": events.trips, "setup": setups, "empty": empty}
        chain = critical_chain(shop, events)
        links = [by_kind[kind][step] for kind, step in chain]
        assert [link.end for link in links] == [*(link.start for link in links[1:]), events.makespan]
        assert links[0].start in (0, *(job.release for job in shop.jobs if job.name == links[0].job))
        kinds |= {kind for kind, _ in chain}
    assert kinds == by_kind.keys()


def test_only_vehicles_in_use_have_a_lane_with_their_trips():
    ax = plot_gantt(replace(SHOP, fleet=Fleet(1000)), PLAN)
    assert [label.get_text() for label in ax.get_yticklabels()][4:] == ["M4", "Vehicle 1", "Vehicle 2"]
    assert spans(ax, "loaded runs") == sorted((trip.depart, trip.arrive, 4 + trip.vehicle) for trip in PLAN.trips)
    assert {end for _, end, _ in spans(ax, "empty runs")} <= {trip.depart for trip in PLAN.trips}
    assert {end for _, end, _ in spans(ax, "set-ups")} <= {row.start for row in PLAN}


def test_the_plots_of_a_plan_without_trips_show_those_found():
    bare = replace(PLAN, trips=())
    assert len(spans(plot_gantt(SHOP, bare), "loaded runs")) == len(PLAN.trips)
    key = [text.get_text() for text in plot_energy(SHOP, bare).get_legend().get_texts()]
    assert {"of which set-ups 13", "of which empty runs 3.5"} <= set(key)


def cells(page, selector):
    return page.eval_on_selector_all(
        f"{selector} tbody tr", "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )


def test_the_page_lists_each_vehicles_trips_and_how_busy_it_is(opened):
    shop = replace(SHOP, fleet=Fleet(1000, 0.5))
    page = opened(shop, result_of(shop, PLAN), phone=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("#lanes .vehicle").all_text_contents() == ["Vehicle 1", "Vehicle 2"]
    assert "998 vehicles are not used" in page.text_content("#vehicles")
    for vehicle, row in enumerate(cells(page, "#vehicles"), 1):
        own = [trip for trip in PLAN.trips if trip.vehicle == vehicle]
        listed = cells(page, f"#lists details:nth-child({4 + vehicle})")
        assert [(float(a), float(b), job) for a, b, job, *_ in listed] == [(t.depart, t.arrive, t.job) for t in own]
        assert [float(cell) for cell in row[1:3]] == [len(own), sum(trip.arrive - trip.depart for trip in own)]
        assert sum(map(float, row[2:5])) == max(row.end for row in PLAN)
    assert cells(page, "#setups")[-1] == ["Total", "6", "13", "13"]
    assert cells(page, "#meters")[-1][:7] == ["Total", "345.0", "13.0", "38.0", "61.5", "3.5", "444.5"]


def test_set_ups_and_runs_have_tooltips_and_follow_their_job(opened):
    expect = pytest.importorskip("playwright.sync_api").expect
    shop = replace(SHOP, jobs=[replace(job, family=AWKWARD[4 * (job.family == "F0")]) for job in SHOP.jobs])
    page = opened(shop, result_of(shop, PLAN))
    lanes, end = page.locator("#lanes").bounding_box(), float(page.get_attribute("#gantt", "data-to"))
    left = page.locator("#lanes .grid").bounding_box()["x"]

    def spot(name, time):
        row = page.locator("#lanes text", has_text=name).bounding_box()
        return left + time / end * (lanes["x"] + lanes["width"] - left), row["y"] + row["height"] / 2

    for place, words in (
        (spot("M1", 31.5), f"M1 is set up for J5, operation 3Family from {AWKWARD[0]} to {AWKWARD[4]}30 to 33 (3)"),
        (spot("Vehicle 1", 4), "Vehicle 1 runs empty to collect J2, operation 1From M2 to Depot3 to 5 (2)"),
        (spot("Vehicle 2", 18), "Vehicle 2 carries J5, operation 1From Depot to M315 to 21 (6)"),
    ):
        page.mouse.move(*place)
        expect(page.locator("#tip")).to_contain_text(words)
    page.mouse.click(*place)
    assert cells(page, "#route")[0][2] == "Depot at 21 on vehicle 2"
    page.keyboard.press("ArrowRight")
    expect(page.locator("#tip")).to_contain_text("Vehicle 2 carries J5, operation 3")


def test_the_page_of_an_audit_says_whose_trips_it_shows(opened):
    bare = replace(PLAN, trips=())
    page = opened(SHOP, fjspt.audit(SHOP, bare, cross_check=False), bare)
    assert "found by the audit" in page.text_content("header")
    assert len(cells(page, "#lists .tour")) == len(PLAN.trips)
    short = replace(SHOP, fleet=Fleet(1))
    page = opened(short, fjspt.audit(short, bare), bare)
    assert "none can fit its times" in page.text_content("#violations")
    assert page.locator("#lanes .vehicle").count() == 0
