"""The commands as a user or another program meets them."""

import io
import json
import subprocess
import sys

import openpyxl
import polars as pl
import pytest

from grilse.analytics.catalogue import RESULT_TABLES
from grilse.schemas.tables import TABLES
from tests.ingest.season_files import HEADER, day
from tests.workspaces import grilse

COUNTS = "site,date,small,large\nalpha-fence,2000-07-01,5,1\nalpha-fence,2000-07-02,1O,0\n"
FINDING_KEYS = {"severity", "rule", "file", "sheet", "row", "column", "value", "message", "remedy"}


def test_init_makes_a_workspace_with_forms_and_will_not_overwrite_one(tmp_path):
    assert grilse("init", tmp_path / "new").code == 0
    assert {path.stem for path in (tmp_path / "new" / "forms").glob("*.xlsx")} == set(TABLES)
    assert grilse("ingest", "--workspace", tmp_path / "new").code == 0
    assert grilse("init", tmp_path / "new").code == 2


def test_the_workspace_comes_from_the_flag_then_the_environment_then_the_folder(
    bench, tmp_path, monkeypatch
):
    monkeypatch.delenv("GRILSE_WORKSPACE", raising=False)
    monkeypatch.chdir(bench.root)
    assert len(grilse("export", "rivers").rows) == 2
    monkeypatch.setenv("GRILSE_WORKSPACE", str(tmp_path))
    ran = grilse("export", "rivers")
    assert (ran.code, "not a workspace" in ran.err) == (2, True)
    assert len(grilse("export", "rivers", "--workspace", bench.root).rows) == 2
    assert len(grilse("--workspace", bench.root, "export", "rivers").rows) == 2


def test_check_ingest_and_findings_print_the_same_findings_as_json(bench):
    path = bench.save("counts.csv", COUNTS)
    runs = [
        bench.run(*command, "--json") for command in (("check", path), ("ingest",), ("findings",))
    ]
    assert [ran.code for ran in runs] == [1, 1, 0]
    for ran in runs:
        (finding,) = ran.json["findings"]
        assert finding.keys() >= FINDING_KEYS
        assert [finding[key] for key in ("file", "row", "column", "value")] == [
            "counts.csv",
            3,
            "small",
            "1O",
        ]


def test_map_takes_a_header_with_an_equals_sign(bench):
    path = bench.save("odd.csv", "date,Wee ones,Biggies >= 63\n2000-07-01,5,2\n")
    maps = ("--map", "Wee ones=small", "--map", "Biggies >= 63=large")
    assert bench.run("ingest", path, "--set", "site=alpha-fence", *maps).code == 0
    assert bench.rows("daily_counts", "small", "large") == [(5, 2)]


def test_a_steward_corrects_traces_compares_and_undoes(bench):
    bench.load(
        {
            "counts.csv": COUNTS,
            "habitat.csv": "river,fluvial_units,eggs_per_unit,upper_ratio\nalpha,100,240,1.5\n",
            "biology.csv": "river,size,prop_female,eggs_per_female\nalpha,small,0.5,4000\n",
            "annual.csv": "site,year,small,large\nalpha-fence,1999,10,0\n",
        }
    )
    why = ("--reason", "field sheet", "--by", "steward")
    assert (
        bench.run(
            "correct", "counts.csv", "--row", 3, "--column", "small", "--value", 10, *why
        ).code
        == 0
    )
    (version,) = bench.run("history", "daily_counts", "alpha-fence", "2000-07-02", "--json").json[
        "versions"
    ]
    small = next(cell for cell in version["cells"] if cell["column"] == "small")
    assert (small["cell"], small["written"], small["value"]) == ("C3", "1O", "10")
    assert [(c["author"], c["reason"]) for c in small["corrections"]] == [
        ("steward", "field sheet")
    ]
    assert "decision 1 by steward" in bench.run("history", "daily_counts", "date=2000-07-02").out

    # 10 and then 15 spawners at 2,000 eggs each, against 24,000 eggs.
    bench.run("correct", "annual.csv", "--row", 2, "--column", "C", "--value", 15, *why)
    changes = bench.run("diff", "--json").json
    assert [list(change.values()) for change in changes["data"]] == [
        ["annual_counts", "changed", "alpha-fence, 1999", "small", "10", "15"]
    ]
    (status,) = changes["status"]
    assert (status["zone_before"], status["zone_after"]) == ("critical", "cautious")
    assert status["percent_of_limit_after"] == pytest.approx(125)
    assert "83.3% of the limit, critical" in bench.run("diff").out
    assert "2 added" in bench.run("diff", 2, 3).out

    assert bench.run("undo", 1, *why).code == 1
    assert "correct (undone)" in bench.run("history").out
    assert bench.run("withdraw", "counts.csv", *why).code == 0
    assert "withdrawn" in bench.run("files").out


def test_history_folds_versions_in_which_a_record_did_not_change(bench):
    for rows in (["01,5"], ["01,5", "02,1"], ["01,6", "02,1"]):
        bench.load(
            {"c.csv": "site,date,small\n" + "".join(f"alpha-fence,2000-07-{r}\n" for r in rows)}
        )
    versions = bench.run("history", "daily_counts", "date=2000-07-01", "--json").json["versions"]
    assert [(v["from_revision"], v["to_revision"]) for v in versions] == [(2, 4), (4, None)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("export", "asessment"), "Did you mean assessment?"),
        (("export", "rivers", "--revision", 9), "no revision 9"),
        (("export", "rivers", "--date", "20/7/99"), "1999-07-20"),
        (("export", "rivers", "--river", "alpa"), "Did you mean alpha?"),
        (("ingest", "--set", "site"), "COLUMN=VALUE"),
        (("ingest", "--table", "nothing"), "nothing"),
        (("correct", "rivers.csv", "--reason", "x"), "one of these ways"),
        (("accept", "abc", "--reason", "x"), "No open finding"),
        (("history", "rivers", "colour=red"), "The key of rivers is river"),
    ],
)
def test_bad_usage_exits_2_with_a_remedy(bench, arguments, message):
    ran = bench.run(*arguments)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('time_zone = "Mars"', "time_zone"),
        ("organization = 'x'", "no such setting"),
        ("a = ", "TOML"),
    ],
)
def test_a_bad_setting_is_named(bench, text, message):
    (bench.root / "grilse.toml").write_text(text, "utf-8")
    ran = bench.run("findings")
    assert (ran.code, message in ran.err) == (2, True)


def test_every_table_exports_from_an_empty_record(bench):
    for name in (*TABLES, *RESULT_TABLES):
        ran = bench.run("export", name, "--revision", 0)
        assert (ran.code, len(ran.out.splitlines())) == (0, 1), name


def test_users_text_stays_text_in_every_export(bench, tmp_path):
    name = "=1+1 ᐃᖃᓗᒃ'; DROP TABLE loads; --"
    bench.load({"more.csv": f"river,name\ngamma,{name}\ndelta,{{=2+2}}\n"})
    for kind in ("csv", "json", "parquet", "xlsx"):
        assert bench.run("export", "rivers", "--output", tmp_path / f"rivers.{kind}").code == 0
    assert pl.read_csv(tmp_path / "rivers.csv")["name"][-1] == "'" + name
    assert json.loads((tmp_path / "rivers.json").read_bytes())[-1]["name"] == name
    assert pl.read_parquet(tmp_path / "rivers.parquet")["name"][-1] == name
    sheet = openpyxl.load_workbook(io.BytesIO((tmp_path / "rivers.xlsx").read_bytes())).active
    assert [(c.value, c.data_type) for c in sheet["B"][-2:]] == [("{=2+2}", "s"), (name, "s")]


def test_a_terminal_is_shown_control_characters_and_not_sent_them(bench):
    bench.save("c.csv", "site,date,small\nbad\x1b[2Jsite,2000-07-01,1\n")
    assert "\x1b" not in bench.run("ingest").out


def test_an_export_for_a_date_sees_nothing_later(published_bench):
    rows = published_bench.run(
        "export", "daily_counts", "--date", "1999-07-20", "--year", 1999
    ).rows
    assert (rows[-1]["date"], sum(int(row["small"]) for row in rows)) == ("1999-07-20", 261)


def test_an_output_that_cannot_be_written_is_an_error_and_no_traceback(bench):
    ran = bench.run("export", "rivers", "--output", bench.root / "grilse.toml" / "x.csv")
    assert (ran.code, "Could not use" in ran.err) == (1, True)


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "grilse", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {
        "polars",
        "duckdb",
        "pandera",
        "pydantic",
        "weasyprint",
        "scipy",
        "numpy",
    }


def test_export_does_not_overwrite_a_file_in_the_inbox(bench):
    path = bench.root / "inbox" / "rivers.csv"
    before = path.read_bytes()
    bench.run("export", "rivers", "--output", path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "arguments",
    [("export", "rivers", "--output", "."), ("export", "daily_counts", "--year", 10**40)],
)
def test_bad_arguments_give_no_traceback(bench, arguments):
    assert bench.run(*arguments).code == 2


def test_a_file_is_found_by_its_windows_spelling(bench):
    bench.load({"2000/counts.csv": HEADER + day(5)})
    assert bench.run("findings", "2000\\counts.csv").code == 0


def test_history_takes_a_sites_name(bench):
    bench.load({"counts.csv": HEADER + day(5)})
    ran = bench.run("history", "daily_counts", "Alpha counting fence", "2000-07-01")
    assert "counts.csv, row 2" in ran.out
