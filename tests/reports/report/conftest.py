import pytest

from tests.reports.report.support import written


@pytest.fixture(scope="session")
def reports(tmp_path_factory):
    """Gives a case's (path, analysis), and writes it only once."""
    folder = tmp_path_factory.mktemp("reports")
    return lambda name: written(name, folder)
