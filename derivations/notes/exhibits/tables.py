"""Tables of the bundled data. The estimators run exactly, so each digit is certified."""

from derivations.notes.exhibits.kit import Kit
from derivations.notes.quantities import number_latex
from numeric.estimators import Estimate, life_table_from_counts, risk_from_rates

Columns = tuple[str, dict[str, list[str]]]
"""A caption, and the cells under each heading."""


def iud(kit: Kit) -> Columns:
    table = kit.iud(exact=True)
    return (
        "The risk sets of {{iud.size}} women using an intra-uterine device (Collett), with the Kaplan-Meier "
        "(KM) and Nelson-Aalen (NA) estimates and their standard errors.",
        _columns(table, time="Week", at_risk="At risk", events="Events")
        | _columns(
            table,
            survival="KM survival",
            survival_se="KM error",
            cumulative_hazard="NA hazard",
            cumulative_hazard_se="NA error",
        ),
    )


def uganda(kit: Kit) -> Columns:
    table = kit.uganda(exact=True)
    limits = {"From year": _given(table, "start"), "To year": _given(table, "end")}
    return (
        "HIV tests in the control arm of the Uganda circumcision trial. Everyone tested was negative at the "
        "start of the interval. The risk is counted from enrolment.",
        limits | _columns(table, tested="Tested", events="Positive", rate="Rate per year", risk="Risk"),
    )


def cervix(kit: Kit) -> Columns:
    table = life_table_from_counts(
        *(kit.exact(f"cervix.{name}") for name in ("women", "deaths", "lost")), exact=True
    )
    return (
        "The first years after a diagnosis of stage I cancer of the cervix (Clayton and Hills), with "
        "survival by the actuarial and by the modified life table.",
        _columns(
            table,
            end="Year",
            at_risk="Women",
            events="Deaths",
            lost="Lost",
            person_time="Person-years",
            rate="Rate",
        )
        | _columns(table, 4, survival="Actuarial", modified_survival="Modified"),
    )


def motor(kit: Kit) -> Columns:
    widths = kit.exact("motor.widths")
    ages = [sum(widths[:band]) for band in range(len(widths) + 1)]
    table = risk_from_rates(ages[:-1], kit.exact("motor.rates"), end=ages[1:], per=100_000, exact=True)
    return (
        "Death rates from motor-vehicle injury, per 100,000 person-years (Rothman). The last two columns "
        "run from birth to the end of the band.",
        _columns(table, start="From age", end="To age")
        | {"Rate": _given(table, "rate")}
        | _columns(table, band_hazard="Rate × width", cumulative_hazard="Cumulative hazard", risk="Risk"),
    )


def _columns(table: Estimate, digits: int = 3, **headings: str) -> dict[str, list[str]]:
    return {
        heading: [number_latex(str(cell)) for cell in table.digits(name, digits)]
        for name, heading in headings.items()
    }


def _given(table: Estimate, name: str) -> list[str]:
    return [f"{float(cell):g}" for cell in table[name]]
