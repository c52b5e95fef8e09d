import sys
from pathlib import Path
from typing import Annotated

import typer

from derivations.cli.output import Json, print_json, print_table, with_progress

_EXIT_CODES = {"passed": 0, "failed": 1, "undecided": 3}


def command(
    name: Annotated[str, typer.Argument(help="An entry with a value, such as gompertz.risk.")],
    file: Annotated[
        Path, typer.Argument(help="CSV, TSV, xlsx or JSON: a column a parameter, and the results.")
    ],
    fixed: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PARAMETER=VALUE]...", help="Parameters that have no column."),
    ] = None,
    column: Annotated[
        str | None, typer.Option(help="The results; by default 'result', or the only other column.")
    ] = None,
    tolerance: Annotated[
        float, typer.Option(help="Pass within this many times (1 + condition number) ulp.")
    ] = 64,
    max_ulp: Annotated[
        float | None, typer.Option(help="Pass within this many ulp, whatever the conditioning.")
    ] = None,
    worst: Annotated[int, typer.Option(min=0, help="How many of the worst points to show.")] = 5,
    plot: Annotated[Path | None, typer.Option(help="Draw the errors in a .png, .pdf or .svg file.")] = None,
    encoding: Annotated[
        str | None, typer.Option(help="The file's text encoding, if it is not found.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark, '.' or ','.")] = None,
    as_json: Json = False,
) -> None:
    """Grade another tool's float64 results. Exits 1 if any is outside the tolerance."""
    from derivations import get
    from numeric.reference.grading import Report, Tolerance
    from numeric.reference.grids import parse_point
    from numeric.reference.results import read_results

    if plot:
        from numeric.reference.plot import plot_kind, save_plot

        plot_kind(plot)
    formula = get(name).formula
    report = Report(formula, Tolerance.of(tolerance, max_ulp))
    options = {"encoding": encoding, "sheet": sheet, "decimal": decimal}
    results, notes = read_results(file, formula, parse_point(fixed or []), column, **options)
    report.extend(with_progress(results, len(results), name))
    if plot:
        save_plot(report, plot)
    if as_json:
        print_json({**report.as_json(worst), "notes": notes})
    else:
        for note in notes:
            print(f"note: {note}", file=sys.stderr)
        print("\n".join(report.summary()))
        header, *rows = report.table(worst)
        if rows:
            print()
            print_table(header, rows, align="<")
    raise typer.Exit(_EXIT_CODES[report.verdict])
