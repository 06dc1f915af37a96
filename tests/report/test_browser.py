"""The report in a real browser. Expected figures are those of the paper's worked example, or of the schedule itself."""

from dataclasses import replace

import pytest
from helpers.results import front, result_of, searched, too_late
from helpers.schedules import edited, random_plan
from helpers.shops import AWKWARD, named_shop, random_shop
from helpers.suites import figure1

import fjspt
from fjspt import Schedule
from fjspt.report import views
from fjspt.validate.rule_audit import check_rules

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.fixture
def example(opened):
    shop, schedule = figure1()
    return opened(shop, result_of(shop, schedule))


def centre(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def bar(page, label):
    return centre(page.locator("#lanes .label", has_text=label))


def window(page):
    """The stretch of time in view, once the chart has been drawn."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return tuple(float(page.get_attribute("#gantt", f"data-{end}")) for end in ("from", "to"))


def rows(page, selector):
    return page.eval_on_selector_all(
        f"{selector} tbody tr", "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )


def listed(page):
    """The schedule, as read back from the work lists."""
    machines = page.locator("#lists .machine").all_text_contents()
    return {
        (job, int(step.split("/")[0]), machine, float(start.replace(",", "")), float(end.replace(",", "")))
        for k, machine in enumerate(machines, 1)
        for start, end, job, step, *_ in rows(page, f"#lists details:nth-child({k})")
    }


def test_it_opens_with_the_answer_and_ends_with_the_work_lists(example):
    assert example.locator(".figures .value").all_text_contents() == ["179", "17", "at most 4%"]
    assert rows(example, "#meters")[-1][:5] == ["Total", "165", "5", "9", "179"]
    assert example.locator("main > section").last.get_attribute("id") == "work"
    assert rows(example, "#lists details:nth-child(3)") == [
        ["0", "3", "J2", "1/3", "", "M2"],
        ["3", "7", "J3", "2/3", "M2 at 3", "M1"],
        ["7", "10", "J1", "2/3", "M1 at 4", "M2"],
    ]


def test_hover_gives_the_details_of_an_operation_and_of_idle_time(example):
    example.mouse.move(*bar(example, "J1 · 2"))
    for words in ("J1, operation 2 of 3", "On M3, 7 to 10", "Energy 15", "Trip from M1, 2 to 4, energy 2"):
        expect(example.locator("#tip")).to_contain_text(words)
    example.mouse.move(bar(example, "J3 · 2")[0], bar(example, "J3 · 1")[1])
    expect(example.locator("#tip")).to_have_text("M2 is idle2 to 8 (6)Energy 3")
    example.mouse.move(0, 0)
    expect(example.locator("#tip")).to_be_hidden()


def test_the_wheel_zooms_about_the_pointer_and_a_drag_pans(example):
    whole = window(example)
    x, y = bar(example, "J2 · 2")
    example.mouse.move(x, y)
    example.mouse.wheel(0, -150)
    expect(example.locator("#gantt")).not_to_have_attribute("data-from", "0")
    start, end = window(example)
    assert end - start < 0.7 * whole[1]
    assert bar(example, "J2 · 2")[0] == pytest.approx(x, abs=2)
    example.mouse.down()
    example.mouse.move(x + 100, y, steps=10)
    example.mouse.up()
    assert window(example)[0] < start
    assert bar(example, "J2 · 2")[0] == pytest.approx(x + 100, abs=3)
    assert example.input_value("#job") == ""
    example.click("#zoom-all")
    assert window(example) == whole


def test_a_click_follows_a_job_and_a_second_lets_go(example):
    spot = bar(example, "J1 · 2")
    example.mouse.click(*spot)
    route = [["1", "M1", "", "0", "2"], ["2", "M3", "M1 at 4", "7", "10"], ["3", "M2", "M3 at 11", "15", "17"]]
    assert rows(example, "#route") == route
    assert example.locator("#lanes .label").all_text_contents() == ["J1 · 1", "J1 · 2", "J1 · 3"]
    assert example.get_attribute("#lanes .route", "d").count("M") == 2
    example.mouse.click(*spot)
    assert rows(example, "#route") == []


def test_the_keyboard_does_what_the_mouse_does(example):
    example.focus("#gantt")
    for key in ("ArrowRight", "ArrowRight", "ArrowDown", "ArrowDown", "Enter"):
        example.keyboard.press(key)
    expect(example.locator("#tip")).to_contain_text("J2, operation 1 of 3")
    expect(example.locator("#route h3")).to_have_text("J2")
    example.keyboard.press("+")
    start, end = window(example)
    assert end - start == pytest.approx(17 / 2, rel=0.05)
    example.keyboard.press("Shift+ArrowRight")
    assert window(example)[0] > start


def test_on_a_phone_a_tap_follows_a_pinch_zooms_and_nothing_sticks_out(opened):
    shop = named_shop(["A", "B", "A machine or job with a very long name " * 3, "x" * 120])
    page = opened(shop, searched(shop, 5), phone=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    expect(page.locator(".for-touch")).to_be_visible()
    expect(page.locator("#colours .swatch").first).to_be_visible()
    x, y = centre(page.locator("#lanes .label", has_text="B").first)
    page.touchscreen.tap(x, y)
    expect(page.locator("#route h3")).to_contain_text("B")
    whole, touch = window(page), page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 25), ("touchMove", 50), ("touchMove", 75)):
        fingers = [{"x": 220 + side * apart, "y": y, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    start, end = window(page)
    assert end - start == pytest.approx(whole[1] / 3, rel=0.1)


def test_a_cell_of_the_archive_opens_its_schedule_if_the_file_holds_it(opened, monkeypatch):
    shop = fjspt.generate(4, 3, 3)
    result = searched(shop)
    monkeypatch.setattr(views, "MOST_OPERATIONS", 4 * 12)
    page = opened(shop, result)
    expect(page.locator("#opened")).to_contain_text(f"4 of the {len(result.archive)} schedules")

    def read_off(value, anchor, axis):
        first, second = page.locator(f"#cells text[text-anchor={anchor}]").all()[:2]
        (a, at_a), (b, at_b) = ((int(tick.text_content()), centre(tick)[axis]) for tick in (first, second))
        return at_a + (value - a) * (at_b - at_a) / (b - a)

    def click(elite):
        page.locator("#cells").scroll_into_view_if_needed()
        page.mouse.click(read_off(elite.num_idle, "middle", 0), read_off(elite.num_trans, "end", 1))

    click(result.archive[4])
    expect(page.locator("#tip")).to_contain_text("cannot be opened")
    assert listed(page) == set(result.schedule)
    click(result.archive[3])
    page.wait_for_selector("body[data-schedule='3']")
    assert listed(page) == set(result.archive[3].schedule) != set(result.schedule)
    page.check("#only-held")
    expect(page.locator("#cells")).to_contain_text(f"{result.archive[3].energy:.0f}")


def test_a_point_of_the_tradeoff_opens_its_schedule(opened):
    shop = fjspt.generate(5, 3, 3, seed=2)
    tradeoff = front(shop)
    page = opened(shop, tradeoff)
    assert len(tradeoff.points) > 1
    assert listed(page) == set(tradeoff.points[-1].schedule)
    page.mouse.click(*centre(page.locator("#points circle").first))
    page.wait_for_selector("body[data-schedule='0']")
    assert listed(page) == set(tradeoff.points[0].schedule)
    page.get_by_role("button", name="Show point 2").click()
    page.wait_for_selector("body[data-schedule='1']")
    assert listed(page) == set(tradeoff.points[1].schedule)


def test_an_audit_lists_and_marks_its_violations_and_offers_the_retimed_schedule(opened):
    shop, good = figure1()
    schedule = edited(good, {("J1", 2): {"start": 5, "end": 8}})
    page = opened(shop, fjspt.audit(shop, schedule), schedule)
    expect(page.locator("h1")).to_have_text("This schedule is not feasible: 1 violation")
    assert page.get_attribute("#lanes .fault", "d").count("M") == 2
    assert bar(page, "J3 · 2")[1] < bar(page, "J1 · 2")[1] - 10
    page.locator("#violations").get_by_text("Show").click()
    expect(page.locator("#tip .broken")).to_contain_text("overlap on M3")
    page.select_option("#view", "1")
    expect(page.locator("#work .warning")).to_be_hidden()
    assert check_rules(shop, Schedule(tuple(listed(page)))).feasible


@pytest.mark.parametrize("wreck", [{"machine": "Nowhere"}, {"start": float("nan")}, {"start": -1e12, "end": None}])
def test_a_thoroughly_wrong_schedule_still_gives_a_page(opened, wreck):
    shop = fjspt.generate(60, 2)
    schedule = Schedule(tuple(row._replace(**wreck) for row in random_plan(shop, 1)[0]))
    audit = check_rules(shop, schedule)
    page = opened(shop, audit, schedule)
    assert sum(map(int, page.locator("#violations summary b").all_text_contents())) == len(audit.violations) >= 300
    expect(page.locator("#work .warning")).to_contain_text("not feasible")
    page.focus("#gantt")
    for key in ("ArrowRight", "Enter", "+"):
        page.keyboard.press(key)
    assert window(page)[0] < window(page)[1]


def test_without_a_schedule_it_says_why_and_marks_the_least_late_one(opened):
    shop, result = too_late()
    page = opened(shop, result)
    expect(page.locator("#reasons")).to_contain_text("M2 has <too much> work.")
    expect(page.locator("#late li").first).to_contain_text("J1 is late by 2")
    expect(page.locator("#work .warning")).to_contain_text("This schedule is late")
    assert {row[2] for row in rows(page, "#lists") if "late" in row[2]} == {"J1 (late)", "J2 (late)"}
    bare = opened(shop, replace(result, least_late=None, status="unknown"))
    expect(bare.locator("h1")).to_have_text("No feasible schedule was found")
    assert bare.locator("#gantt").count() == 0


def test_names_appear_as_typed(opened):
    shop = named_shop()
    result = searched(shop, 3)
    page = opened(shop, result)
    assert page.title().startswith(shop.name)
    assert page.locator("#lanes .machine").all_text_contents() == AWKWARD
    assert page.locator("#job option").all_text_contents()[1:] == AWKWARD
    assert listed(page) == set(result.schedule)
    schedule = edited(result.schedule, {(name, 1): {"machine": name + "'>"} for name in AWKWARD})
    page = opened(shop, check_rules(shop, schedule), schedule)
    assert all(name in page.text_content("#violations") for name in AWKWARD)
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("policy", ["from_zero", "first_to_last", "until_makespan"])
def test_the_energy_table_agrees_with_a_second_derivation(opened, policy):
    shop = random_shop(11, jobs=6, machines=4, deadlines=False)
    shop = replace(shop, idle_policy=policy, depot=fjspt.Depot([1.5] * len(shop.machines), 2))
    schedule, processing, transport = random_plan(shop, 3)
    idle = 0
    for machine in shop.machines:
        if own := [row for row in schedule if row.machine == machine.name]:
            on = min(row.start for row in own) if policy == "first_to_last" else 0
            off = max(row.end for row in (schedule if policy == "until_makespan" else own))
            idle += machine.idle_power * (off - on - sum(row.end - row.start for row in own))
    page = opened(shop, result_of(shop, schedule))
    assert [float(cell) for cell in rows(page, "#meters")[-1][1:4]] == [processing, idle, transport]


def test_long_work_lists_are_folded_on_screen_and_whole_in_print(opened):
    shop = fjspt.generate(130, 4)
    schedule = random_plan(shop, 1)[0]
    page = opened(shop, result_of(shop, schedule))
    assert listed(page) == set()
    page.evaluate(
        "addEventListener('beforeprint', () => window.folded = document.querySelector('details:not([open])'))"
    )
    assert page.pdf().startswith(b"%PDF")
    assert page.evaluate("window.folded === null")
    assert listed(page) == set(schedule)
    assert page.locator("details[open]").count() == 0


def test_without_scripts_the_answer_is_still_there(opened):
    shop, schedule = figure1()
    page = opened(shop, result_of(shop, schedule), java_script_enabled=False)
    assert "179 units of energy" in page.inner_text("header")
    assert page.is_visible("#unscripted")
    assert not page.is_visible("#gantt")


def test_the_report_of_a_real_solve_holds_its_whole_archive(opened):
    shop = figure1()[0]
    result = fjspt.solve(shop, method="qqd", evaluations=500)
    page = opened(shop, result)
    assert listed(page) == set(result.schedule)
    assert page.locator("#view option").count() == len(result.archive) > 1
    page.select_option("#view", index=len(result.archive) - 1)
    page.wait_for_selector("body:not([data-schedule='0'])")
    assert check_rules(shop, Schedule(tuple(listed(page)))).energy.total == result.archive[-1].energy
