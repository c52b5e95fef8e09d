from typing import Annotated

import typer

from derivations.cli.arguments import OwnFile, find_entry
from derivations.cli.output import Json, print_json
from numeric.errors import InputError


def command(
    name: Annotated[str, typer.Argument(help="An entry, such as prevalence.odds, or an erratum.")],
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX.")] = False,
    file: OwnFile = None,
    as_json: Json = False,
) -> None:
    """Show an entry: statement, hypotheses, steps and sources."""
    from derivations.authoring import display
    from derivations.catalog import find_erratum
    from derivations.kernel.verdict import exit_code

    if erratum := find_erratum(name):
        if latex:
            raise InputError(
                f"{name} is a wrong formula: for LaTeX, show its correction, {erratum.correction.name}"
            )
        print_json(display.erratum_json(erratum)) if as_json else print(display.erratum_text(erratum))
        return
    entry = find_entry(name, file)
    if file and (code := exit_code([(report := entry.prove()).verdict])):  # it must not look as if it checked
        print_json(report.as_json()) if as_json else print(report)
        raise typer.Exit(code)
    if as_json:
        print_json(display.as_json(entry))
    else:
        print(display.as_latex(entry) if latex else display.as_text(entry))
