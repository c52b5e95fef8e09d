"""An audit as lines for the terminal, and as JSON."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from derivations.kernel.verdict import Verdict
from derivations.published.auditing import Audit, Finding
from derivations.published.claims import Claim, Outcome

Rows = list[list[str]]

_TALLIES = {
    "right": (Outcome.EXACT, Outcome.NEAREST),
    "truncated": (Outcome.TRUNCATED,),
    "through rounding": (Outcome.ROUNDED_INPUTS, Outcome.ROUNDED_INTERMEDIATE),
    "refuted": (Outcome.REFUTED,),
    "undecided": (Outcome.UNDECIDED,),
}
_CORRECTED = set(Outcome) - {Outcome.ROUNDED_INPUTS, Outcome.UNDECIDED}
HEADINGS = {
    Outcome.REFUTED: "Refuted",
    Outcome.UNDECIDED: "Undecided",
    Outcome.TRUNCATED: "Truncated",
    Outcome.ROUNDED_INTERMEDIATE: "Right only through a rounded intermediate",
    Outcome.ROUNDED_INPUTS: "Right only through rounded inputs",
}


def findings_of(audits: Iterable[Audit]) -> list[Finding]:
    return [finding for audit in audits for finding in audit.rows]


def surprises(audits: Iterable[Audit]) -> list[Finding]:
    return [finding for finding in findings_of(audits) if not finding.is_as_recorded]


def verdicts_against_record(audits: Iterable[Audit]) -> list[Verdict]:
    """For the exit code when a known erratum is a result. Any other change from the record is left open."""
    return [
        Verdict.UNDECIDED if each.verdict is Verdict.AGREES else each.verdict for each in surprises(audits)
    ]


def as_json(audits: Sequence[Audit]) -> dict[str, Any]:
    def described(audit: Audit, claim: Claim) -> dict[str, Any]:
        fields = ("where", "what", "printed", "scale", "note")
        return {"id": claim.id, "source": audit.name} | {name: getattr(claim, name) for name in fields}

    def row(audit: Audit, finding: Finding) -> dict[str, Any]:
        claim, fields = finding.claim, ("recomputed", "verdict", "how", "corrected", "reason")
        record = {"expected": claim.expected, "as_recorded": finding.is_as_recorded}
        found = {name: getattr(finding, name) for name in fields}
        return described(audit, claim) | found | {"formula": claim.value and claim.value.content} | record

    return {
        "rows": [row(audit, finding) for audit in audits for finding in audit.rows],
        "lacking": [
            described(audit, each) | {"lacks": each.lacks} for audit in audits for each in audit.lacking
        ],
        "warnings": [f"{audit.name}: {warning}" for audit in audits for warning in audit.warnings],
    }


def tally(audits: Sequence[Audit]) -> Rows:
    """A header, then the counts of each source and of all."""
    groups = [(audit.name, [audit]) for audit in audits] + [("all", list(audits))] * (len(audits) > 1)
    seen = {finding.how for finding in findings_of(audits)}
    columns = [name for name in _TALLIES if name != "undecided" or Outcome.UNDECIDED in seen]
    rows = [["", "checked", *columns, "no data"]]
    for name, members in groups:
        counts = Counter(finding.how for finding in findings_of(members))
        tallies = (sum(counts[outcome] for outcome in _TALLIES[column]) for column in columns)
        rows.append([name, *map(str, (counts.total(), *tallies, sum(len(each.lacking) for each in members)))])
    return rows


def grid(audit: Audit, table: str) -> Rows:
    """A printed table: a header, then each cell beside its recomputed value."""
    header: dict[str, None] = {}
    rows: dict[str, list[str]] = {}
    for finding in audit.rows:
        if (cell := finding.claim.cell) and cell.table == table:
            header[finding.claim.what] = None
            sign = "ok" if finding.verdict is Verdict.AGREES else finding.verdict.upper()
            cells = [
                _scaled(finding.claim.printed, finding.claim),
                _scaled(_brief(finding), finding.claim),
                sign,
            ]
            rows.setdefault(cell.label, [cell.label]).extend(cells)
    return [["", *(title for what in header for title in (what, "recomputed", ""))], *rows.values()]


def listing(audits: Sequence[Audit]) -> Rows:
    rows = [
        [
            each.id,
            _scaled(each.claim.printed, each.claim),
            each.recomputed or "",
            each.how,
            _place(each.claim),
        ]
        for each in findings_of(audits)
    ]
    return [["id", "printed", "recomputed", "outcome", ""], *rows]


def explained(finding: Finding, with_record: bool = False) -> Iterator[str]:
    """A line that says where, then those that say what was found."""
    claim = finding.claim
    yield f"{claim.id}  {_place(claim)}"
    found = f"printed {_scaled(claim.printed, claim)}"
    if finding.corrected:
        link = "should be" if finding.how in _CORRECTED else "where the inputs as printed give"
        found += f", {link} {_scaled(finding.corrected, claim)}"
    is_explained = finding.verdict is Verdict.AGREES and finding.reason
    yield "; ".join(filter(None, (found, f"it follows {finding.reason}" if is_explained else finding.reason)))
    if with_record:
        yield f"recorded as {claim.expected}, but found {finding.how}"
    if claim.note:
        yield claim.note


def lacks(audits: Sequence[Audit]) -> Iterator[list[str]]:
    """For each kind of missing data: a line that names it, one with its printed numbers, and their notes."""
    groups: dict[str, list[Claim]] = {}
    for claim in (claim for audit in audits for claim in audit.lacking):
        groups.setdefault(claim.lacks, []).append(claim)
    for lacking, claims in groups.items():
        notes: dict[str, list[str]] = {}
        for claim in claims:
            notes.setdefault(claim.note, []).append(claim.id)
        numbers = ", ".join(f"{claim.id} ({_scaled(claim.printed, claim)})" for claim in claims)
        yield [lacking, numbers, *(f"{', '.join(ids)}: {note}" for note, ids in notes.items() if note)]


def _place(claim: Claim) -> str:
    return ": ".join(filter(None, (claim.where, claim.what)))


def _scaled(text: str, claim: Claim) -> str:
    return f"{text}{'' if claim.scale in ('%', '‰') else ' '}{claim.scale}".rstrip()


def _brief(finding: Finding) -> str:
    """Two places more than were printed, cut off so that each digit shown is one of the value's own."""
    whole, _, decimals = f"{Decimal(finding.recomputed or 'nan'):f}".partition(".")
    return f"{whole}.{decimals[: 2 - (finding.claim.number.place or 0)]}..."
