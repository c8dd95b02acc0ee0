import csv
import re
from datetime import date, timedelta

import polars as pl
import pytest
from pypdf import PdfReader

from grilse.analytics.results import Results
from grilse.reports.edition import Edition
from grilse.reports.status.board import Board
from grilse.reports.status.panels import chart
from grilse.reports.status.update import write_status, write_update
from tests.in_season.runs import PEAK, YEAR, history, out, run
from tests.workspaces import new_bench

HOSTILE = "=1+<script>{x}</script>"
PLACES = {
    "rivers.csv": "river,name,area\nalpha,Alpha River,4\nbeta,Beta Brook,5\ngamma,Gamma Run,14B",
    "sites.csv": f"""
        site,name,river,kind,covers
        a,Alpha fence,alpha,fence,river
        b,Beta fence,beta,fence,river
        c,Gamma fence,gamma,fence,river
        d,{HOSTILE},gamma,fence,tributary
    """,
    "habitat.csv": """
        river,fluvial_units,eggs_per_unit,upper_ratio
        alpha,5000,200,1.5
        beta,2000,200,1.5
    """,
    "biology.csv": """
        river,size,prop_female,eggs_per_female
        alpha,small,0.5,2000
        beta,small,0.5,2000
    """,
    "periods.csv": "scope,name,from_year,to_year\nalpha,Reference,2010,2012",
}


def as_csv(*counts):
    return pl.concat(counts).cast({"small": int, "large": int}).write_csv()


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    """Alpha is weak and warm, Beta silent, Gamma has sent nothing and one file is held."""
    files = {
        **PLACES,
        "earlier.csv": as_csv(history(), history(site="b"), history(site="c")),
        "alpha.csv": as_csv(out(run(YEAR, 450), date(YEAR, 6, 20), date(YEAR, 6, 21))),
        "others.csv": as_csv(run(YEAR, site="b").head(36), run(YEAR, 90, site="d")),
        "water.csv": "site,date,water_temp_c\n"
        + "".join(f"a,{YEAR}-07-{day},21.5\n" for day in (13, 14, 15)),
    }
    settings = 'languages = ["en", "fr"]\nsimulated = true'
    bench = new_bench(tmp_path_factory.mktemp("region"), files, settings)
    assert bench.load({"beta-july.csv": f"site,date,small,large\nb,{YEAR}-07-08,many,0"}).held
    return bench


@pytest.fixture(scope="module")
def update(region):
    return write_update(region.workspace, region.snapshot(), PEAK, region.root / "reports")


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def page_text(bench, day, output, previous=None):
    write_status(bench.workspace, bench.snapshot(), day, "en", output, previous)
    return " ".join(re.sub("<.*?>", "", output.read_text(encoding="utf-8")).split())


def test_page_one_gives_the_figures_of_the_result_tables(region, update):
    found = Results(region.snapshot(), PEAK)
    site = found["in_season"].row(0, named=True)
    river = found["in_season_rivers"].row(0, named=True)
    period = found["in_season_comparisons"].filter(name="Reference")["mean_to_date"].item()
    first, *_ = everything = pages(region.root / "reports" / "status-en.pdf")
    assert (
        f"Alpha fence 4 15 Jul {site['latest_count']:.0f} {site['count_7_days']:.0f} "
        f"*{site['count_to_date']:.0f} {site['last_year_to_date']:.0f} "
        f"{site['generation_to_date']:.0f} {period:.0f} "
        f"−{-site['generation_change_percent']:.0f}% Critical"
    ) in first
    assert f"critical zone, heading for {river['percent_of_limit']:.0f}% of the limit" in first
    assert "Rivers heading under their limit: 1 of 2." in first
    assert "water over 20 °C for 3 days" in first
    text = " ".join(everything)
    assert "{projected:.0f} ({projected_p10:.0f}–{projected_p90:.0f})".format(**site) in text
    skill = found["in_season_skill"]
    assert f"final count in {skill['seasons_covered'].sum()} of 14 seasons" in text


def test_silent_sites_and_held_files_are_on_page_one_with_no_zero(region, update):
    first = pages(region.root / "reports" / "status-en.pdf")[0]
    assert "Beta fence (no data for 9 days)" in first
    assert "Gamma fence (no data this season, though it usually starts by 1 June)" in first
    assert "Gamma fence 14B – – – – – – – – Silent" in first
    assert "beta-july.csv" in first


def test_every_page_of_both_editions_is_marked(region, update):
    for lang, marks in {"en": ("SIMULATED", "Revision"), "fr": ("SIMULÉES", "Révision")}.items():
        for page in pages(region.root / "reports" / f"status-{lang}.pdf"):
            assert all(mark in page for mark in marks)
    assert update.headline.startswith("[SIMULATED DATA] In-season update, 15 July 2020: ")
    assert "- Alpha River: critical zone" in update.summary
    assert sorted(update.files) == sorted((region.root / "reports").iterdir())


def test_the_french_edition_is_french(region, update):
    text = " ".join(pages(region.root / "reports" / "status-fr.pdf"))
    assert "15 juillet 2020" in text and "zone critique" in text and "1 000" in text
    assert not re.search(r"\b(the|and|salmon|days)\b", text)


def test_the_csv_has_every_site_and_keeps_text_as_text(region, update):
    with (region.root / "reports" / "status.csv").open(encoding="utf-8") as file:
        rows = {row["site"]: row for row in csv.DictReader(file)}
    projected = Results(region.snapshot(), PEAK)["in_season"]["projected"][0]
    assert float(rows["a"]["projected"]) == pytest.approx(projected, rel=1e-12)
    assert (rows["a"]["zone"], rows["b"]["held_files"]) == ("critical", "beta-july.csv")
    assert (rows["c"]["count_to_date"], rows["c"]["state"]) == ("", "silent")
    assert (rows["d"]["site_name"], rows["d"]["returns"]) == (f"'{HOSTILE}", "")


def test_the_page_is_self_contained_and_escaped(region, update):
    page = (region.root / "reports" / "status-en.html").read_text(encoding="utf-8")
    assert "<script" not in page and "&lt;script&gt;{x}" in page
    assert set(re.findall(r'(?:src|href)="(\w+)', page)) == {"data"}


def test_the_curve_breaks_at_an_outage_and_the_limit_is_drawn_in_fish(region):
    board = Board(region.snapshot(), PEAK)
    curve = board.results["in_season_curves"].filter(site="a")
    *_, count, _, limit = chart(board.sites[0], curve, Edition("en")).panels[0].marks
    gaps = [day for day, fish in zip(count.x, count.y, strict=True) if fish is None and day <= PEAK]
    assert gaps == [date(YEAR, 6, 20), date(YEAR, 6, 21)]
    assert limit.value == pytest.approx(1000)


def test_changes_are_from_the_last_published_update(region, tmp_path):
    earlier, previous = date(YEAR, 7, 5), tmp_path / "status.csv"
    write_status(region.workspace, region.snapshot(), earlier, "en", previous)
    text = page_text(region, PEAK, tmp_path / "status.html", previous)
    counts = region.snapshot()["daily_counts"]
    added = counts.filter(pl.col("date").is_between(earlier, PEAK, "right"))["small"].sum()
    assert "Changes since the update of 5 July" in text
    assert f"Salmon added to the counts: {added:.0f}, at 3 sites." in text
    assert "Stopped counting: Beta fence." in text and "Warm water began: Alpha River." in text


def test_a_zone_change_and_a_corrected_count_are_named(region, update, tmp_path):
    published = pl.read_csv(region.root / "reports" / "status.csv")
    alpha = pl.col("site") == "a"
    published.with_columns(
        zone=pl.when(alpha).then(pl.lit("cautious")).otherwise("zone"),
        count_to_date=pl.when(alpha).then(900).otherwise("count_to_date"),
    ).write_csv(tmp_path / "status.csv")
    text = page_text(region, PEAK, tmp_path / "status.html", tmp_path / "status.csv")
    assert "Zone changed: Alpha River (was cautious, now critical)." in text
    assert "Count revised down: Alpha fence (was 900, now " in text


@pytest.mark.parametrize("name", ["missing.csv", "status-en.pdf", "status.csv"])
def test_an_unusable_or_later_update_gives_way_to_the_day_before(region, update, tmp_path, name):
    day, previous = PEAK - timedelta(days=2), region.root / "reports" / name
    assert "Changes since 12 July" in page_text(region, day, tmp_path / "status.html", previous)


def test_an_empty_season_says_so(bench, tmp_path):
    text = page_text(bench, PEAK, tmp_path / "status.html")
    assert "No site has reported a count this season." in text


def test_the_status_command(region):
    ran = region.run("status", "--date", PEAK)
    lines = {line.split("  ")[0]: line for line in ran.out.splitlines()}
    assert ran.code == 0 and "SIMULATED DATA" in ran.out and "beta-july.csv" in ran.out
    assert "Critical" in lines["Alpha fence"] and "Silent" in lines["Gamma fence"]
    assert "too little history" in lines[HOSTILE]


def test_status_out_of_season_shows_the_last_day_counted(published_bench):
    last = published_bench.snapshot()["daily_counts"]["date"].max()
    ran = published_bench.run("status")
    assert f"Status on {last}" in ran.out and "Nothing has been counted in" in ran.err


def test_an_unknown_format_is_refused(region, tmp_path):
    ran = region.run("report", "status", "--output", tmp_path / "status.txt")
    assert ran.code == 2 and ".csv" in ran.err


def test_an_update_on_request_follows_the_last_one_published_before_it(region, tmp_path):
    bench, output = region.copy(tmp_path / "workspace"), tmp_path / "status.html"
    bench.run("run", "nightly", "--date", date(YEAR, 7, 5))
    for day, heading in ((PEAK, "the update of 5 July"), (date(YEAR, 7, 5), "4 July")):
        assert bench.run("report", "status", "--date", day, "--output", output).code == 0
        assert f"Changes since {heading}" in " ".join(output.read_text(encoding="utf-8").split())
