"""Results as Markdown tables, aligned so that they also read well in a terminal."""

from collections.abc import Container, Iterable, Sequence

from costs import FEWEST_WAITS, OURS, Cost, Result
from targets import Target

LEGEND = f"""\
Simulated. Each update reads: bus time in ms / USB transfers / total time in ms.
Limit: a redraw's bus time over {FEWEST_WAITS} default waits. Placed digit: the caller gives the position."""


def results_table(results: Iterable[Result]) -> str:
    headings = ("Controller", "Bus", "Library", "Full redraw", "Limit", "One digit", "Placed digit", "Unchanged")
    results = list(results)
    columns = (
        [result.controller for result in results],
        [result.bus for result in results],
        [result.library for result in results],
        _cost_column(result.redraw for result in results),
        [f"{result.limit_ratio:.2f}x" for result in results],
        _cost_column(result.digit for result in results),
        _cost_column(result.placed_digit for result in results),
        _cost_column(result.unchanged for result in results),
    )
    return _markdown(headings, zip(*columns, strict=True), right_aligned=range(3, len(headings)))


def leads_table(results: Sequence[Result]) -> str:
    """For each kind of update, the fastest other library's total time over ours."""
    rows = []
    for ours in (result for result in results if result.library.startswith(OURS)):
        rivals = [result for result in results if (result.module, result.bus) == (ours.module, ours.bus)]
        if peers := [result for result in rivals if not result.library.startswith(OURS)]:
            leads = (
                min(getattr(peer, update).total_ns for peer in peers) / getattr(ours, update).total_ns
                for update in ("redraw", "digit", "placed_digit")
            )
            rows.append((ours.bus, ours.library, *(f"{lead:,.1f}x" for lead in leads)))
    return _markdown(("Bus", "Library", "Full redraw", "One digit", "Placed digit"), rows, right_aligned=(2, 3, 4))


def targets_table(targets: Iterable[Target]) -> str:
    rows = [(target.measure, target.goal, target.figure, "met" if target.met else "MISSED") for target in targets]
    return _markdown(("Measure", "Target", "Measured", "Verdict"), rows, right_aligned=(1, 2))


def _cost_column(costs: Iterable[Cost]) -> list[str]:
    rows = [(f"{cost.bus_ns / 1e6:.2f}", f"{cost.transfers:.0f}", f"{cost.total_ns / 1e6:.2f}") for cost in costs]
    widths = _widths(rows)
    return [" / ".join(map(str.rjust, row, widths)) for row in rows]


def _widths(rows: Iterable[Sequence[str]]) -> list[int]:
    return [max(map(len, column)) for column in zip(*rows, strict=True)]


def _markdown(headings: Sequence[str], rows: Iterable[Sequence[str]], right_aligned: Container[int]) -> str:
    rows = list(rows)
    widths = _widths([headings, *rows])
    rule = ["-" * (width - 1) + (":" if index in right_aligned else "-") for index, width in enumerate(widths)]

    def line(cells: Sequence[str]) -> str:
        padded = (
            cell.rjust(widths[index]) if index in right_aligned else cell.ljust(widths[index])
            for index, cell in enumerate(cells)
        )
        return f"| {' | '.join(padded)} |"

    return "\n".join(map(line, [headings, rule, *rows]))
