from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from indices.catalogue import series_for
from indices.checks import warnings_about, warnings_about_days
from indices.models import Publication
from indices.selectors.changes import compare, rates_stamp
from indices.selectors.figures import figures_in_force
from indices.services.figures import (
    Entry,
    confirm_unchanged,
    record_figures,
    typed_issue,
    withdraw_publication,
)

JAN, FEB, MAR = (date(2024, month, 1) for month in (1, 2, 3))


@pytest.fixture
def cement(db):
    return series_for("boce:cement")[0]


@pytest.fixture
def wage(db):
    return series_for("wage:odisha")[0]


def doubts_about_entries(entries, dated):
    return warnings_about(compare(typed_issue(entries, reference="", dated=dated)))


def enter(series, figures, dated=date(2024, 6, 1), by=None, **options):
    entries = [Entry(series, at, Decimal(value)) for at, value in figures.items()]
    return record_figures(by=by, entries=entries, reference="Made up", dated=dated, **options)


def in_force(series):
    return figures_in_force([series.pk])[series.pk]


def values(series):
    return {at: figure.value for at, figure in in_force(series).figures.items()}


def test_a_revision_is_a_new_row_and_withdrawing_it_brings_the_old_figure_back(cast, cement):
    enter(cement, {JAN: 5000})
    wrong = enter(cement, {JAN: 5100}, by=cast.admin)
    assert values(cement) == {JAN: 5100}
    stamp = rates_stamp([cement.pk])
    withdraw_publication(by=cast.admin, publication=wrong, reason="Mistyped")
    assert values(cement) == {JAN: 5000}
    assert cement.figures.count() == 2
    assert rates_stamp([cement.pk]) > stamp
    with pytest.raises(ValidationError, match="already"):
        withdraw_publication(by=cast.admin, publication=wrong, reason="Again")


def test_typing_the_same_twice_is_one_publication_unless_it_undoes_a_correction(cement):
    assert enter(cement, {JAN: 5000}) == enter(cement, {JAN: 5000})
    enter(cement, {JAN: 5100})
    assert enter(cement, {JAN: 5000}) == enter(cement, {JAN: 5000})
    assert values(cement) == {JAN: 5000}
    assert Publication.objects.count() == 3


STEPS = st.lists(
    st.integers(0, 9)
    | st.tuples(
        st.integers(1, 3), st.dictionaries(st.sampled_from([JAN, FEB]), st.integers(5000, 5001), min_size=1)
    ),
    min_size=4,
    max_size=12,
)


@given(steps=STEPS)
@pytest.mark.slow
def test_whatever_the_order_the_latest_live_publication_stands(cast, cement, steps):
    """A step is a publication (its day, its figures), or the number of one to withdraw."""
    with transaction.atomic():
        live = {}
        for step in steps:
            if isinstance(step, tuple):
                live[enter(cement, step[1], date(2024, 6, step[0]))] = step[1]
            elif live:
                gone = list(live)[step % len(live)]
                withdraw_publication(by=cast.admin, publication=gone, reason="Made up")
                del live[gone]
            expected = {}
            for publication in sorted(live, key=lambda p: (p.issued_on, p.pk)):
                expected |= live[publication]
            assert values(cement) == expected
        transaction.set_rollback(True)


def test_a_wage_notified_with_effect_from_an_earlier_date(cast, wage):
    enter(wage, {JAN: 350}, JAN)
    assert in_force(wage).confirmed_until == JAN
    confirm_unchanged(by=cast.admin, series=wage, until=date(2024, 5, 1))
    enter(wage, {MAR: 360})
    assert values(wage) == {JAN: 350, MAR: 360}
    assert in_force(wage).confirmed_until == date(2024, 5, 1)


def test_a_price_is_confirmed_only_where_there_is_one_and_not_beyond_today(cast, wage, cement):
    with pytest.raises(ValidationError, match="No price"):
        confirm_unchanged(by=cast.admin, series=wage)
    with pytest.raises(ValidationError, match="Only a dated"):
        confirm_unchanged(by=cast.admin, series=cement)
    enter(wage, {JAN: 350})
    with pytest.raises(ValidationError, match="beyond today"):
        confirm_unchanged(by=cast.admin, series=wage, until=timezone.localdate() + timedelta(days=1))


def test_withdrawing_a_price_takes_back_later_confirmations_of_it(cast, wage):
    enter(wage, {JAN: 350}, confirmed_until=FEB)
    wrong = enter(wage, {MAR: 3600})
    confirm_unchanged(by=cast.admin, series=wage, until=date(2024, 5, 1))
    withdraw_publication(by=cast.admin, publication=wrong, reason="Mistyped")
    assert in_force(wage).confirmed_until == FEB


def test_fixed_periods_may_not_overlap(cement):
    def fix(first, last, value):
        entry = Entry(cement, first, Decimal(value), until=last)
        record_figures(by=None, entries=[entry], reference="Made up", dated=MAR)

    fix(JAN, FEB, 5000)
    assert in_force(cement).fixed[JAN, FEB].value == 5000
    with pytest.raises(ValidationError, match="two fixed rates"):
        fix(FEB, MAR, 5200)


@pytest.mark.parametrize("value", ["0", "-5", "NaN", "1.0000001", "1e12"])
def test_impossible_figures_are_refused(cement, value):
    with pytest.raises(ValidationError, match="Jan 2024"):
        enter(cement, {JAN: value})


@pytest.mark.parametrize(
    ("value", "words"), [(5100, None), (7500, "50% above"), (350, "unusual in this unit")]
)
def test_slips_of_the_hand(cement, value, words):
    enter(cement, {JAN: 5000})
    doubts = doubts_about_entries([Entry(cement, FEB, Decimal(value))], dated=date(2024, 6, 1))
    assert [words in doubt.words for doubt in doubts] == ([True] if words else [])


def test_a_long_silence_before_a_new_price_is_pointed_out(wage):
    enter(wage, {JAN: 350})
    issue = typed_issue([Entry(wage, date(2024, 10, 1), Decimal(355))], reference="", dated=date(2024, 10, 1))
    (doubt,) = warnings_about_days([compare(issue)])
    assert doubt.when == "02-01-2024 to 30-09-2024"


def test_only_an_admin_enters_figures(cast, cement):
    with pytest.raises(PermissionDenied):
        enter(cement, {JAN: 5000}, by=cast.clerk)
