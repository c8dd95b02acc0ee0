"""Reading options, and workbooks taken sheet by sheet."""

from tests.ingest.season_files import HEADER, day, rules, smalls, workbook


def test_options_with_no_file_do_not_rewrite_the_files_already_loaded(bench):
    beta = bench.save("beta.csv", "date,small\n2000-07-01,5\n")
    bench.run("ingest", beta, "--set", "site=beta-counter")
    bench.save("alpha.csv", "date,small\n2000-07-02,7\n")
    bench.run("ingest", "--set", "site=alpha-fence")
    assert ("beta-counter", 5) in bench.rows("daily_counts", "site", "small")


def test_a_second_option_adds_to_the_first(bench):
    path = bench.save("counts.csv", "date,small\n07/08/2000,5\n")
    bench.run("ingest", path, "--set", "site=alpha-fence")
    assert bench.run("ingest", path, "--date-order", "dmy").code == 0


def test_the_same_fault_in_two_years_columns_is_reported_in_both(bench):
    path = bench.save("wide.csv", "Date,1999,2000\n1 Jul,-3,4\n2 Jul,2,5\n3 Jul,1,-3\n")
    ran = bench.run("ingest", path, "--set", "site=alpha-fence", "--set", "size=small", "--json")
    assert sum(finding["count"] for finding in ran.json["findings"]) == 2


def test_a_misspelt_sheet_does_not_cut_a_workbook_off(bench):
    path = bench.save("book.xlsx", workbook(Counts=HEADER + day(5)))
    bench.run("ingest", path, "--sheet", "Cuonts")
    bench.run("withdraw", "book.xlsx", "--reason", "Misspelt sheet")
    bench.run("ingest", path)
    assert smalls(bench) == [5]


def test_a_workbook_taken_whole_and_then_by_sheet_does_not_conflict_with_itself(bench):
    path = bench.save("book.xlsx", workbook(Counts=HEADER + day(5)))
    bench.load()
    bench.run("ingest", path, "--sheet", "Counts")
    assert bench.load({"book.xlsx": workbook(Counts=HEADER + day(6))}).held == []


def test_a_slip_in_one_patterns_options_does_not_stop_other_files_unexplained(bench):
    (bench.root / "grilse.toml").write_text('[[files]]\npattern="x*"\ntable="daily"\n', "utf-8")
    bench.save("x.csv", HEADER + day(5))
    ran = bench.run("ingest")
    assert rules(bench) == ["bad-option"]
    assert "grilse.toml" in ran.out
    assert "pattern 'x*'" in bench.run("doctor").out


def test_a_sheet_named_for_a_text_file_does_not_make_it_a_second_file(bench):
    bench.load({"counts.csv": HEADER + day(5)})
    bench.run("ingest", bench.save("counts.csv", HEADER + day(6)), "--sheet", "Counts")
    assert (smalls(bench), bench.findings()) == ([6], [])


def test_options_can_be_forgotten(bench):
    path = bench.save("counts.csv", "site,date,small\nalpha-fence,2000-07-01,5\n")
    bench.run("ingest", path, "--map", "small=large")
    bench.run("ingest", path, "--forget-options")
    assert bench.rows("daily_counts", "small", "large") == [(5, None)]
