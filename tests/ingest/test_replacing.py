"""What a new version of a file would take away."""

from tests.ingest.season_files import ANGLING, HEADER, day, days, rules, smalls


def test_a_file_reused_for_the_next_month_warns_of_the_month_that_it_drops(bench):
    bench.load({"counts.csv": HEADER + days(6, 30)})
    bench.load({"counts.csv": HEADER + days(7, 31)})
    assert "records-dropped" in rules(bench)


def test_a_short_file_reused_for_a_new_season_warns_too(bench):
    bench.load({"angling.csv": ANGLING + "alpha,1999,100\nbeta,1999,50\n"})
    bench.load({"angling.csv": ANGLING + "alpha,2000,90\nbeta,2000,60\n"})
    assert "records-dropped" in rules(bench)


def test_the_warning_of_a_dropped_season_outlasts_the_next_days_save(bench):
    bench.load({"counts.csv": HEADER + days(7, 31, 1999)})
    bench.load({"counts.csv": HEADER + days(7, 1)})
    assert "records-dropped" in rules(bench)
    bench.load({"counts.csv": HEADER + days(7, 2)})
    assert "records-dropped" in rules(bench)
    bench.load({"last-year.csv": HEADER + days(7, 31, 1999)})
    assert "records-dropped" not in rules(bench)


def test_a_version_that_loses_a_whole_column_warns(bench):
    bench.load({"counts.csv": HEADER + days(7, 20).replace(",0\n", ",1\n")})
    bench.load({"counts.csv": "site,date,small\n" + days(7, 21).replace(",0\n", "\n")})
    assert "the large column" in bench.findings("records-dropped")[0].message


def test_a_lost_kept_copy_of_a_held_file_does_not_stop_other_files(bench):
    bench.load({"bad.csv": HEADER + day("x", 2)})
    sha256 = bench.snapshot().register.files["bad.csv"].sha256
    (bench.root / "store" / "files" / sha256[:2] / sha256).unlink()
    bench.load({"good.csv": HEADER + day(5)})
    assert smalls(bench) == [5]


def test_making_a_counter_a_fence_is_checked_against_its_negative_counts(bench):
    bench.load({"counts.csv": HEADER + "beta-counter,2000-07-01,-3,0\n"})
    sites = (bench.root / "inbox" / "sites.csv").read_text("utf-8")
    bench.load({"sites.csv": sites.replace("beta,counter", "beta,fence")})
    assert "negative counts" in bench.findings("still-referenced")[0].message


def test_moving_a_stray_file_out_of_the_inbox_ends_its_finding_or_says_what_will(bench):
    stray = bench.save("notes.pdf", b"%PDF-1.4\x00\x01")
    bench.load()
    stray.unlink()
    ran = bench.run("ingest")
    assert (ran.code, rules(bench)) == (0, [])
    assert "left the inbox" in ran.out


def test_a_site_can_be_renamed_in_both_files_at_once(bench):
    bench.load({"counts.csv": HEADER + day(5)})
    sites = (bench.root / "inbox" / "sites.csv").read_text("utf-8")
    renamed = {"sites.csv": sites, "counts.csv": HEADER + day(5)}
    outcome = bench.load(
        {name: text.replace("alpha-fence", "weir") for name, text in renamed.items()}
    )
    assert (outcome.held, bench.rows("daily_counts", "site")) == ([], [("weir",)])
