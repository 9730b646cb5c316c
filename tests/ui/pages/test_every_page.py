"""What holds for every dashboard in refnb/ui/pages."""

import csv
import io
import json
import math
import re
from html import escape

import pytest

import refnb
from refnb.inputs import Choice, Fluid
from refnb.ui import NumberList, Text, Toggle, Upload
from tests.ui.driver import Driver, every_page

PAGES = every_page()
HOSTILE = "<img src=x onerror=alert(1)>"
NOT_NUMBERS = ("abc", "nan", "1e999", HOSTILE)

each_page = pytest.mark.parametrize("page", PAGES, ids=[f"{PAGES[page]}-{page.name}" for page in PAGES])
each_field = pytest.mark.parametrize(
    ("page", "name"),
    [pytest.param(page, name, id=f"{PAGES[page]}-{name}") for page in PAGES for name in page.fields],
)


def extremes(number, usual):
    """SI values at and past an input's limits, and far from its usual value."""
    values = {0.0, -1.0, 1e-9, 1e30}
    for limit in filter(math.isfinite, (number.low, number.high)):
        step = 0.01 * abs(limit) or 1e-3
        values |= {limit, limit - step, limit + step}
    if isinstance(usual, float | int):
        values |= {usual * 0.1, usual * 10}
    return sorted(values)


def assert_answered_or_withdrawn(driver, all_tabs):
    state = driver.state
    if state["faults"]:
        assert (state["summary"], state["tabs"], state["blocks"]) == ("", [], [])
        for sentence in state["faults"].values():
            assert sentence.endswith((".", "?")), sentence
            assert not re.search(r"`|\{\w+\}|Inputs are in SI", sentence), sentence
        return
    shown = driver.form.checked(driver.form.shown_fields())[0]
    assert {name: driver.solved_cases[-1][name] for name in shown} == shown, "The result is stale."
    assert not re.search(r"<b[^>]*>–</b>", state["summary"]), "An answer is not a number."
    blocks = driver.open_tabs() if all_tabs else state["blocks"]
    assert "<img" not in json.dumps([state["summary"], blocks])


@each_field
def test_input_at_and_past_its_limits(page, name):
    field, driver = page.fields[name], Driver(page)
    driver.reveal(name)
    if isinstance(field.declared, Upload):
        for content in (b"", b"\x00\xff\xfe" * 50, b"PK\x03\x04broken", f"{HOSTILE},b\n1,2\n".encode()):
            driver.do("upload", name=name, filename=f"{HOSTILE}.csv", content=content)
            assert_answered_or_withdrawn(driver, all_tabs=True)
        return
    usual = driver.form.values[name]
    for system in ("metric", "us") if field.number else ("metric",):
        driver.set_units(system)
        solved = []
        for text, must_be_refused in texts_to_try(field, usual, driver.form.units):
            state = driver.enter(**{name: text})
            assert state["form"]["fields"][name]["text"] == text
            assert name in state["faults"] or not must_be_refused, text
            assert_answered_or_withdrawn(driver, all_tabs=field.number is None)
            solved += [] if state["faults"] or not text else [text]
        # The other tabs are slower, so they get only the lowest and the highest number that solve.
        if field.number and system == "metric":
            for text in {*solved[:1], *solved[-1:]}:
                driver.enter(**{name: text})
                assert_answered_or_withdrawn(driver, all_tabs=True)
                driver.do("tab", title="")


def texts_to_try(field, usual, units):
    declared, number = field.declared, field.number
    if isinstance(declared, Choice):
        return [("no such option", True), *((str(option), False) for option in declared.options)]
    if isinstance(declared, Toggle):
        return [("yes", False), ("no", False)]
    if isinstance(declared, Fluid):
        return [("", not field.blank), ("R9999", True), (HOSTILE, True), ("r-744", False), ("407C", False)]
    if isinstance(declared, Text):
        return [("", False), (HOSTILE, False), ("=1+1", False), ("x" * 5000, True)]
    texts = [(text, True) for text in NOT_NUMBERS] + [("", not field.blank)]
    for value in extremes(number, usual):
        is_beyond = not number.low <= value <= number.high
        texts.append((f"{units.from_si(value, number.kind):.12g}", is_beyond))
    return texts + ([("; ".join(["1"] * 500), True)] if isinstance(declared, NumberList) else [])


@each_page
def test_every_preset_solves_and_is_saved_and_loaded(page):
    driver, other = Driver(page), Driver(page)
    assert len(page.presets) > 1
    for preset in page.presets:
        state = driver.do("preset", label=preset.label)
        assert (state["faults"], state["form"]["preset"]) == ({}, preset.label)
        driver.open_tabs(buttons=preset is page.presets[0])
        loaded = other.load(driver.export("case"))
        assert loaded["notice"] == {"text": "Loaded “case.json”.", "is_error": False}
        assert (loaded["summary"], other.solved_cases[-1]) == (state["summary"], driver.solved_cases[-1])


@each_page
def test_switching_units_leaves_the_case_exactly_as_it_was(page):
    driver = Driver(page)
    before = driver.state
    for system, gauge in (("us", False), ("us", True), ("metric", True), ("metric", False)):
        fields = driver.set_units(system, gauge)["form"]["fields"]
        driver.enter(**{name: field["text"] for name, field in fields.items()})
        assert driver.solved_cases[-1] == driver.solved_cases[0]
    assert driver.state == before


@each_page
def test_charts_have_titled_axes(page):
    blocks = [block for tab in Driver(page).open_tabs().values() for block in tab]
    for figure in (block["figure"] for block in blocks if "figure" in block):
        assert figure["data"]
        assert all(figure["layout"][axis]["title"]["text"] for axis in ("xaxis", "yaxis"))


@each_page
@pytest.mark.parametrize("system", ["metric", "us"])
def test_report_and_csv(page, system):
    driver = Driver(page)
    driver.set_units(system)
    view, wording = driver.session.view, driver.form.wording
    report = driver.export("report").decode()
    body = re.sub(r"<script>.*?</script>", "", report, flags=re.DOTALL)
    assert driver.state["summary"] in body
    assert f"refnb {refnb.__version__}" in body
    assert not re.search(r"""(src|href)=["'](?!data:)""", body)
    assert all(
        escape(field.label, quote=False) in body.replace("&#39;", "'") for field in driver.form.shown_fields()
    )

    rows = list(csv.reader(io.StringIO(driver.export("csv").decode("utf-8-sig"))))
    cells = [row[2] for row in rows if row[:1] == ["Answer"]]
    for answer, cell in zip(view.answers, cells, strict=True):
        if isinstance(answer.value, float):
            assert wording.units.to_si(float(cell), answer.kind) == pytest.approx(
                answer.value, rel=1e-6, abs=1e-9
            )
