import pytest

import derivations
from derivations import Verdict
from derivations.authoring.report import report_on_erratum

ERRATA = {erratum.name: erratum for erratum in derivations.errata()}
each_erratum = pytest.mark.parametrize("erratum", ERRATA.values(), ids=ERRATA)


def test_no_two_errata_share_a_name():
    assert len(ERRATA) == len(derivations.errata())


@each_erratum
def test_the_printed_formula_is_refuted_by_a_counterexample(erratum):
    report = report_on_erratum(erratum)
    assert report.verdict is Verdict.REFUTED, str(report)
    assert report.counterexample["left side"] != report.counterexample["right side"]
    assert "undefined" not in report.counterexample.values()


@each_erratum
def test_its_correction_is_proved(erratum):
    report = erratum.correction.prove()
    assert report.verdict is Verdict.PROVED, str(report)


@each_erratum
def test_it_says_where_it_is_printed(erratum):
    assert erratum.sources
    assert all(source.section for source in erratum.sources)


def test_the_threshold_fails_for_seven_simultaneous_events_among_ten():
    counterexample = report_on_erratum(ERRATA["erratum.threshold"]).counterexample
    assert (counterexample["A"], counterexample["N"], counterexample["left side"]) == ("7", "10", "0.7")
