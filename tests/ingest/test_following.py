"""Corrections stay with their record, or lapse, as a file changes around them."""

import io

import pytest
import xlsxwriter

from tests.ingest.season_files import ANGLING, HEADER, day, rules, smalls, workbook


def test_a_lapsed_correction_does_not_revive_on_another_record(bench, steward):
    bench.load({"angling.csv": ANGLING + "beta,2000,100\n"})
    steward.correct_cell("angling.csv", 2, "river", "alpha")
    bench.load({"angling.csv": ANGLING + "alpha,2000,100\n"})
    assert rules(bench) == ["correction-lapsed"]
    bench.load({"angling.csv": ANGLING + "alpha,2000,100\nbeta,2000,7\n"})
    assert bench.rows("angling", "river", "small_retained") == [("alpha", 100), ("beta", 7)]


def test_a_correction_stays_in_its_year_under_a_two_row_header(bench, steward):
    before = ",1999,,2000,\nDate,Small,Large,Small,Large\n1 Jul,3,0,4,0\n2 Jul,2,1,5,1\n"
    after = (
        ",1998,,1999,,2000,\nDate,Small,Large,Small,Large,Small,Large\n"
        "1 Jul,1,0,3,0,4,0\n2 Jul,1,1,2,1,5,1\n"
    )
    bench.run("ingest", bench.save("wide.csv", before), "--set", "site=alpha-fence")
    steward.correct_cell("wide.csv", 3, "E", "9")
    bench.load({"wide.csv": after})
    nines = [date.year for date, large in bench.rows("daily_counts", "date", "large") if large == 9]
    assert nines == [2000]


def test_renaming_a_file_does_not_lose_its_corrections_in_silence(bench, steward):
    bench.load({"counts.csv": HEADER + day(50)})
    steward.correct_cell("counts.csv", 2, "small", "5")
    (bench.root / "inbox" / "counts.csv").rename(bench.root / "inbox" / "final.csv")
    bench.load()
    steward.withdraw("counts.csv")
    assert (smalls(bench), rules(bench)) == ([5], [])


def test_choosing_a_sheet_keeps_the_corrections_made_on_it(bench, steward):
    book = workbook(Counts=HEADER + day(50), Scratch=HEADER + day("x", 2))
    bench.load({"book.xlsx": book})
    steward.correct_cell("book.xlsx", 2, "small", "5", "Counts")
    bench.run("ingest", bench.root / "inbox" / "book.xlsx", "--sheet", "Counts")
    assert smalls(bench) == [5]


def test_a_row_number_is_not_laid_on_a_version_that_the_steward_is_not_looking_at(bench):
    bench.load({"counts.csv": HEADER + day(5, 2) + day(6, 3)})
    bench.save("counts.csv", HEADER + day(4, 1) + day(5, 2) + day(6, 3))
    bench.run(
        "correct", "counts.csv", "--row", 3, "--column", "small", "--value", 9, "--reason", "r"
    )
    bench.load()
    assert (smalls(bench), bench.snapshot().decisions()) == ([4, 5, 6], [])


@pytest.mark.parametrize("column", ["Site", "A"])
def test_one_value_throughout_takes_a_heading_or_a_letter(bench, steward, column):
    bench.load({"counts.csv": HEADER.title() + day(5).replace("fence", "fense")})
    steward.correct_throughout("counts.csv", column, "alpha-fense", "alpha-fence")
    assert smalls(bench) == [5]


def test_a_suggestion_mends_a_slip_in_an_earlier_correction(bench, steward):
    bench.load({"counts.csv": HEADER + (day(5) + day(6, 2)).replace("alpha-fence", "AF")})
    steward.correct_throughout("counts.csv", "site", "AF", "alpha-fense")
    steward.take_suggestion(bench.findings("unknown-reference")[0].id)
    assert smalls(bench) == [5, 6]


def test_one_value_throughout_works_under_a_corrected_heading(bench, steward):
    bench.load({"counts.csv": "xq,date,small,large\n" + day(5).replace("fence", "fense")})
    steward.correct_cell("counts.csv", 1, "A", "site")
    steward.correct_throughout("counts.csv", "site", "alpha-fense", "alpha-fence")
    assert smalls(bench) == [5]


def test_a_correction_does_not_pass_to_the_next_season(bench, steward):
    path = bench.save("counts.csv", "date,small\n1 Jul,0\n2 Jul,3\n")
    bench.run("ingest", path, "--set", "site=alpha-fence", "--set", "year=1999")
    steward.correct_cell("counts.csv", 2, "small", "9")
    bench.save("counts.csv", "date,small\n1 Jul,0\n2 Jul,1\n")
    bench.run("ingest", path, "--set", "site=alpha-fence", "--set", "year=2000")
    assert smalls(bench) == [0, 1]


def test_skipping_the_first_row_of_a_merged_cell_spares_the_others(bench, steward):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["river", "year", "small_retained"])
        sheet.merge_range(1, 0, 2, 0, "beta")
        sheet.write_row(1, 1, [1999, 30])
        sheet.write_row(2, 1, [2000, 40])
    bench.load({"book.xlsx": content.getvalue()})
    steward.skip_row("book.xlsx", 2)
    assert bench.rows("angling", "river", "year") == [("beta", 2000)]


def test_skipping_the_row_that_names_a_month_spares_the_days_below(bench, steward):
    path = bench.save("counts.csv", "month,day,small\nJune,30,2\nJuly,1,3\n,2,4\n")
    bench.run("ingest", path, "--set", "site=alpha-fence", "--set", "year=2000")
    steward.skip_row("counts.csv", 3)
    assert smalls(bench) == [2, 4]
