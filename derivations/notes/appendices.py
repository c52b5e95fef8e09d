"""What follows the chapters: the errata, the glossary and the bibliography."""

import re
from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from derivations.authoring.display import name_with_argument
from derivations.authoring.entry import Entry, Erratum, Kind
from derivations.authoring.report import Report
from derivations.authoring.sources import Source
from derivations.kernel.symbols import declaration_of
from derivations.notes.document import (
    ERRATUM,
    Block,
    Chapter,
    Display,
    Math,
    Paragraph,
    Ref,
    Section,
    Statement,
    Table,
    Text,
    joined,
)
from derivations.notes.notation import Notation
from derivations.notes.quantities import number_latex
from derivations.notes.results import Results, cited, is_a_work, places

_ABOUT_ERRATA = (
    "Good books have misprints, and a reader who trusts one can lose an afternoon. Each slip below is in one of "
    "the sources, and was refuted when these notes were made. The sources were read as extracted text, so a few "
    "may be faults of the copy and not of the author."
)


def errata_chapter(errata: Sequence[Erratum], results: Results) -> Chapter:
    """A slip that one of the catalogue's results corrects is set out beside it, and the others are listed."""
    formulas, others = list[Block](), list[list[Text]]()
    for erratum, report in zip(errata, results.library.refute(errata), strict=True):
        if results.library.has(erratum.correction.name):
            formulas.append(
                Statement(ERRATUM, erratum.name, erratum.title, list(_erratum(erratum, report, results)))
            )
        else:
            others.append([[f"{erratum.title}. {erratum.note}".strip()], places(erratum.sources)])
    listed = Table("pp", [["Correction"], ["Where"]], others)
    blocks = [
        Paragraph([_ABOUT_ERRATA]),
        Section("Formulas"),
        *formulas,
        Section("Numbers and other slips"),
        listed,
    ]
    return Chapter("Errata in the sources", blocks, "appendix")


def _erratum(erratum: Erratum, report: Report, results: Results) -> Iterator[Block]:
    correction, claim = results.library.use(erratum.correction.name), erratum.printed.claim
    left, right = (Math(number_latex(report.counterexample[f"{side} side"])) for side in ("left", "right"))
    yield Paragraph(["What is printed amounts to"], "lead")
    yield Display(results.notation.latex(claim), is_wrong=True)
    case = (
        "In one case that meets the hypotheses, the"
        if report.counterexample.keys() - {"left side", "right side"}
        else "In fact the"
    )
    yield Paragraph(
        [
            f"{case} left side is ",
            left,
            " and the right side is ",
            right,
            ". The correct statement (",
            Ref(correction.name, correction.name),
            ") is",
        ],
        "lead",
    )
    yield Display(results.notation.latex(correction.statement))
    if erratum.note:
        yield Paragraph(results.linked(erratum.note))
    yield Paragraph(cited(erratum.sources), "aside")


def glossary_chapter(entries: Sequence[Entry], notation: Notation) -> Chapter:
    blocks: list[Block] = []
    if terms := _terms(entries):
        blocks += [Section("Terms"), Table("lp", [["Term"], ["See"]], terms)]
    if symbols := _symbols(entries, notation):
        blocks += [
            Section("Symbols"),
            Table("lpll", [["Symbol"], ["Meaning"], ["Dimension"], ["First used"]], symbols),
        ]
    return Chapter("Glossary", blocks, "appendix")


def _terms(entries: Sequence[Entry]) -> list[list[Text]]:
    """The other names of each definition, since the literature has several for most of them."""
    found: dict[str, list[Text]] = {}
    for entry in entries:
        for term in entry.synonyms if entry.kind is Kind.DEFINITION else ():
            found.setdefault(term, []).append([Ref(entry.name), f": {entry.title}"])
    return [[[term], [*joined(found[term], ". "), "."]] for term in sorted(found, key=str.lower)]


def _symbols(entries: Sequence[Entry], notation: Notation) -> list[list[Text]]:
    rows: dict[tuple[str, str], list[Text]] = {}
    for entry in entries:
        for name in entry.names():
            letter, declared = notation.latex(name_with_argument(name)), declaration_of(name)
            dimension = (
                "" if declared.dimension in (None, "1") else str(declared.dimension).replace("^2", "²")
            )
            if declared.meaning and (isinstance(name, sp.Symbol) or entry.statement.has(name)):
                rows.setdefault(
                    (letter, declared.meaning),
                    [[Math(letter)], [declared.meaning], [dimension], [Ref(entry.name)]],
                )
    return [rows[key] for key in sorted(rows, key=lambda key: _alphabetical(key[0]))]


def _alphabetical(letter: str) -> tuple[bool, str, str]:
    """Roman letters and then Greek ones, whatever their accents."""
    bare = re.sub(r"\\(hat|bar|tilde|widehat|overline|mathrm|text)|[{}]", "", letter).replace(r"\ell", "l")
    return bare.startswith("\\"), re.split(r"[_( ]", bare)[0].lower(), bare


def bibliography(sources: Iterable[Source]) -> dict[str, str]:
    works = {source.key: source.reference for source in sources if is_a_work(source)}
    return dict(sorted(works.items(), key=lambda work: work[1]))
