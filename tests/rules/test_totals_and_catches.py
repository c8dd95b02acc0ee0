import pytest

from tests.rules.checking import RUN, cells, days, in_file, in_record, messages

DAYS = days(RUN, large=1)
"""179 small and 20 large in 2015."""


@pytest.mark.parametrize(
    ("annual", "column"),
    [
        ("179,20,,complete", None),
        ("179,,,complete", None),
        (",,199,complete", None),
        ("250,20,,adjusted", None),
        ("197,20,,complete", "small"),
        ("179,2,,partial", "large"),
        ("170,20,,adjusted", "small"),
        (",,179,complete", "unsized"),
    ],
)
def test_daily_against_annual(annual, column):
    found = in_record(
        daily_counts=DAYS,
        annual_counts=f"site,year,small,large,unsized,quality\nfence,2015,{annual}",
    )
    assert cells(found) == ([("daily-against-annual", 2, column)] if column else [])


def test_the_message_gives_both_totals():
    found = in_record(daily_counts=DAYS, annual_counts="site,year,small\nfence,2015,1790")
    assert messages(found) == [
        "The annual count at fence in 2015 is 1,790 small salmon, but its days add up to 179."
    ]


def test_an_extra_digit_in_an_annual_count():
    counts = (900, 1100, 10400, 700)
    rows = [{"site": "fence", "year": 2010 + n, "small": fish} for n, fish in enumerate(counts)]
    found = in_record(annual_counts=rows)
    assert cells(found) == [("yearly-spike", 4, "small")]
    assert messages(found) == [
        "10,400 small salmon at fence in 2012: no other year has more than 1,100."
    ]


def angling(*rows):
    return "\n".join(["river,year,location,small_retained,large_retained", *rows])


def test_angling_and_other_removals_add_up_against_the_count():
    found = in_record(
        daily_counts=DAYS,
        angling=angling("alpha,2015,above,100,0", "alpha,2015,below,500,0"),
        removals="river,year,small\nalpha,2015,80",
    )
    assert cells(found) == [
        ("removals-above-returns", 2, "small"),
        ("removals-above-returns", 2, "small_retained"),
    ]
    assert messages(found) == [
        "180 small salmon were removed from alpha in 2015, but only 179 were counted at fence."
    ]


@pytest.mark.parametrize(
    "returns",
    [
        {"annual_counts": "site,year,small,quality\nfence,2015,50,partial"},
        {"annual_counts": "site,year,small,unsized\nfence,2015,50,50"},
        {"annual_counts": "site,year,large\nfence,2015,5"},
        {"annual_counts": "site,year,small\nfence,2014,50"},
        {"daily_counts": days([5, 3]), "adopted_returns": "river,year,small\nalpha,2015,400"},
    ],
)
def test_returns_that_could_hold_the_catch(returns):
    assert not in_record(angling=angling("alpha,2015,unknown,100,"), **returns)


@pytest.mark.parametrize(("day", "warned"), [("2015-07-20", True), ("2015-07-21", False)])
def test_a_catch_is_set_against_a_count_that_has_reached_its_date(day, warned):
    catch = f"river,year,date,small_retained\nalpha,2015,{day},200"
    assert bool(in_record(daily_counts=DAYS, angling=catch)) == warned


def test_a_rivers_only_site_stands_for_it_as_in_the_assessment():
    catch = angling("alpha,2015,above,180,0")
    found = in_record(sites="site,river\nfence,alpha", daily_counts=DAYS, angling=catch)
    assert cells(found) == [("removals-above-returns", 2, "small_retained")]


def test_a_tributary_does_not_stand_for_its_river():
    counts = "site,year,small\nbrook,2015,50"
    assert not in_record(angling=angling("gamma,2015,above,100,"), annual_counts=counts)


@pytest.mark.parametrize(
    "returns",
    [
        {"adopted_returns": "river,year,small\nalpha,2015,90"},
        {"mark_recapture": "river,year,size,marked,examined,recaptured\nalpha,2015,small,30,30,10"},
    ],
)
def test_total_returns_include_what_was_taken_below_the_site(returns):
    found = in_record(angling=angling("alpha,2015,below,100,"), **returns)
    assert cells(found) == [("removals-above-returns", 2, "small_retained")]
    assert "only 90 returned" in messages(found)[0]


def test_sizes_together_against_an_unsized_count():
    counts = "site,year,unsized\nfence,2015,100"
    found = in_record(angling=angling("alpha,2015,above,60,60"), annual_counts=counts)
    assert messages(found) == [
        "120 salmon were removed from alpha in 2015, but only 100 were counted at fence."
    ]


def test_zero_effort_is_not_blank_effort():
    rows = "river,year,effort_rod_days,small_released\na,2013,0,5\na,2014,,5\na,2015,0,0"
    assert cells(in_file("angling", rows)) == [("catch-without-effort", 2, "effort_rod_days")]


def catches(*fish):
    return [
        {"river": "a", "year": 2000 + n, "effort_rod_days": 100, "small_released": caught}
        for n, caught in enumerate(fish)
    ]


def test_a_catch_rate_is_judged_against_the_rivers_own():
    assert not in_record(angling=catches(450, 520, 610, 480, 700))
    assert cells(in_record(angling=catches(45, 52, 610, 48, 70))) == [
        ("angling-out-of-line", 4, None)
    ]


def test_dated_rows_beside_a_season_total():
    found = in_record(
        angling="""
        river,year,location,date,reach,small_retained,effort_rod_days
        a,2015,above,2015-07-01,,3,
        a,2015,unknown,,,40,
        a,2015,below,,,9,
        a,2015,above,,,,200
        a,2014,above,,,35,
        """
    )
    assert cells(found) == [("dated-beside-season-total", 3, None)]
