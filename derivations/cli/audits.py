"""Audits on the terminal: in full for `derive audit`, and in short for `derive verify`."""

import sys
import textwrap
from collections.abc import Iterable, Sequence

from derivations.cli.output import print_table
from derivations.published import Audit, report

WIDTH = 110  # Of wrapped prose. Tables are never wrapped.
_HANLEYS_TABLE = "HL-084 to HL-097"


def print_audits(audits: Sequence[Audit], every_row: bool, as_recorded: bool) -> None:
    findings = report.findings_of(audits)
    if len(audits) == 1:
        print(_printable(audits[0].title), end="\n\n")
    if every_row:
        _print_rows(report.listing(audits), "<><<<")
        print()
    for outcome, heading in report.HEADINGS.items():
        _print_section(heading, [report.explained(each) for each in findings if each.how is outcome])
    _print_section("Not recomputed, for want of", list(report.lacks(audits)))
    if as_recorded:
        _print_surprises(audits)
    _print_rows(report.tally(audits), "<")
    for audit in audits:
        for warning in audit.warnings:
            print(_printable(f"derive: warning: {audit.name}: {warning}"), file=sys.stderr)


def print_summary(audits: Sequence[Audit], exercises: Audit) -> None:
    _print_surprises([*audits, exercises])
    print("Hanley's table of the rare-event approximation, from the error table of risk.rare_event")
    _print_rows(report.grid(audits[0], _HANLEYS_TABLE), "<", indent="  ")
    print("\nThe sources' printed numbers, recomputed from their data (`derive audit` explains each)")
    (_, _, *outcomes, _), *_, (_, checked, *counts, lacking) = report.tally(audits)
    print(f"  {checked} checked: " + ", ".join(map(" ".join, zip(counts, outcomes, strict=True))))
    print(f"  {_as_recorded(audits)} have their recorded verdict; {lacking} more lack their data")
    print(f"  {_as_recorded([exercises])} answers to the exercises reproduced")


def _as_recorded(audits: Sequence[Audit]) -> str:
    total = len(report.findings_of(audits))
    return f"{total - len(report.surprises(audits))} of {total}"


def _print_surprises(audits: Sequence[Audit]) -> None:
    surprises = report.surprises(audits)
    _print_section("Not as recorded", [report.explained(each, with_record=True) for each in surprises])


def _print_section(heading: str, paragraphs: Sequence[Iterable[str]]) -> None:
    if not paragraphs:
        return
    print(heading)
    for first, *rest in paragraphs:
        for indent, line in (("  ", first), *(("    ", line) for line in rest)):
            wrapped = textwrap.wrap(
                _printable(line), WIDTH - 4, break_long_words=False, break_on_hyphens=False
            )
            print(indent + "\n    ".join(wrapped))
    print()


def _print_rows(rows: report.Rows, align: str, indent: str = "") -> None:
    header, *body = ([indent + _printable(first), *map(_printable, rest)] for first, *rest in rows)
    print_table(header, body, align)


def _printable(text: str) -> str:
    """A file's text must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)
