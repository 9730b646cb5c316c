"""The dashboard of page 08: the comparisons with published figures, by topic."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from refnb import validation
from refnb.inputs import Choice
from refnb.quantities import PERCENT
from refnb.ui import (
    Answer,
    Axis,
    Case,
    Chart,
    Column,
    Group,
    Note,
    Page,
    Preset,
    Tab,
    Table,
    View,
    comparison_table,
    progress,
    theme,
)
from refnb.validation import Comparison

TOPIC = Choice("topic", "Topic", validation.TOPICS | {"all": "All topics"}, "eideyus")
SHOW = Choice(
    "show",
    "Show",
    {"all": "Every comparison", "measured": "Measurements only", "differing": "Disagreements only"},
    "all",
    "A calculated figure tests only our calculation. A measured figure also tests the physics.",
)


@cache
def records_of(topic: str) -> tuple[Comparison, ...]:
    if topic != "all":
        progress(f"Comparing: {validation.TOPICS[topic]}")
        return tuple(validation.comparisons(topic))
    return tuple(record for each in validation.TOPICS for record in records_of(each))


def _by_source(records: Iterable[Comparison]) -> dict[str, list[Comparison]]:
    groups = defaultdict(list)
    for record in records:
        groups[record.source].append(record)
    return groups


def _has_a_ratio(record: Comparison) -> bool:
    """A figure that is itself a small difference would show a very large ratio that means nothing."""
    return record.relative or abs(record.published) > 10 * (record.tolerance or 0)


def _counts(records: Sequence[Comparison]) -> dict[str, int]:
    agreeing = sum(record.agrees for record in records)
    return {
        "Comparisons": len(records),
        "Measured": sum(record.basis == "measured" for record in records),
        "Within tolerance": agreeing,
        "Differ": len(records) - agreeing,
    }


def summary_table(records: Sequence[Comparison]) -> Table:
    """For each source, count the comparisons: all, measured, within tolerance, and different.

    Parameters
    ----------
    records
        Comparisons, as `validation.comparisons` gives them.

    Returns
    -------
    A table with one row for each source.

    Examples
    --------
    >>> summary_table(validation.comparisons("eideyus")).rows
    [('Eideyus and Koshelev, Table 2', 16, 16, 16, 0)]
    """
    rows = [(source, *_counts(group).values()) for source, group in _by_source(records).items()]
    return Table("Comparisons by source", ["Source", *map(Column, _counts(records))], rows)


def source_tables(records: Sequence[Comparison]) -> list[Table]:
    return [comparison_table(group, source) for source, group in _by_source(records).items()]


def deviation_chart(records: Sequence[Comparison]) -> Chart:
    """Plot ours / published − 1 for each comparison, with one row of points for each source.

    A published figure that is close to zero is left out, because its ratio means nothing.

    Parameters
    ----------
    records
        Comparisons, as `validation.comparisons` gives them.

    Returns
    -------
    The chart.

    Examples
    --------
    >>> deviation_chart(validation.comparisons("eideyus")).title
    'Our figures against the published ones'
    """
    sources = list(_by_source(records))
    chart = Chart(
        "Our figures against the published ones",
        Axis("Deviation", PERCENT),
        Axis("Source"),
        wide=True,
        height=max(230, 130 + 26 * len(sources)),
        layout={"yaxis": {"categoryorder": "array", "categoryarray": sources[::-1]}},
    )
    shown = [record for record in records if _has_a_ratio(record)]
    series = (
        ("Calculated", [r for r in shown if r.agrees and r.basis == "calculated"], theme.SKY, "square"),
        ("Measured", [r for r in shown if r.agrees and r.basis == "measured"], theme.BLUE, "circle"),
        ("Differs", [r for r in shown if not r.agrees], theme.VERMILION, "x"),
    )
    for name, group, color, symbol in series:
        if group:
            deviations = [record.ours / record.published - 1 for record in group]
            chart.points(deviations, [record.source for record in group], name, color=color, symbol=symbol)
    return chart


def solve(case: Case) -> View:
    records = [
        record
        for record in records_of(case["topic"])
        if {"all": True, "measured": record.basis == "measured", "differing": not record.agrees}[case["show"]]
    ]
    answers = [
        Answer(label, str(count), note="each has a reason" if label == "Differ" else "")
        for label, count in _counts(records).items()
    ]
    tabs = [
        Tab("Overview", lambda: [deviation_chart(records), summary_table(records)]),
        Tab("Every figure", lambda: [*source_tables(records)]),
    ]
    empty = Tab("Overview", lambda: [Note("This topic has no comparison of that kind.")])
    return View(answers=answers, tabs=tabs if records else [empty])


PAGE = Page(
    name="validation",
    title="Validation",
    groups=[Group("Evidence", [TOPIC, SHOW])],
    presets=[
        Preset("Measured capillary flows"),
        Preset("All measurements", {"topic": "all", "show": "measured"}),
        Preset("All disagreements", {"topic": "all", "show": "differing"}),
        Preset("Everything", {"topic": "all"}),
    ],
    solve=solve,
    method="Each figure is calculated from the source's inputs, and shown in the source's own unit.",
)
