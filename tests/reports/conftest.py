from functools import cache

import pytest

from grilse.reports.documents import DocumentRequest, write_document


@pytest.fixture(scope="session")
def published_pdf(published_bench, tmp_path_factory):
    """Writes a PDF from the published data, once."""
    folder = tmp_path_factory.mktemp("documents")

    @cache
    def written(kind, year, lang="en", river=None, region=None):
        request = DocumentRequest(kind, year, lang, river, region)
        output = folder / f"{request.file_stem}.pdf"
        write_document(published_bench.workspace, published_bench.snapshot(), request, output)
        return output

    return written


@pytest.fixture(scope="session")
def _alpha(_places, tmp_path_factory):
    bench = _places.copy(tmp_path_factory.mktemp("alpha") / "workspace")
    outcome = bench.load(
        {
            "habitat.csv": """
                river,fluvial_units,eggs_per_unit,upper_ratio
                alpha,10000,200,1.5
                beta,5000,200,1.5
            """,
            "biology.csv": """
                river,size,prop_female,eggs_per_female
                alpha,small,0.5,4000
                alpha,large,0.5,8000
            """,
            "counts.csv": "site,year,small,large\nalpha-fence,2020,800,50\n",
        }
    )
    assert not outcome.held
    return bench


@pytest.fixture
def alpha(_alpha, tmp_path):
    """Alpha River needs 2 million eggs: 2,000 a small spawner, 4,000 a large. 2020 gave 90%."""
    return _alpha.copy(tmp_path / "workspace")
