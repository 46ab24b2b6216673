import pytest

from talud.io.project import read_project
from talud.studies.assessment import assess
from tests.cli.conftest import talud  # noqa: F401
from tests.report.helpers import EXAMPLES, hostile_dike


@pytest.fixture(scope="session")
def river():
    return assess(read_project(EXAMPLES / "river-dike.toml"))


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """The river dike, with names that are markup."""
    return assess(read_project(hostile_dike(tmp_path_factory.mktemp("hostile"))))


@pytest.fixture
def opened(browser):
    """Open a file. When the test ends, the page must have been silent and self-contained."""
    page, complaints, requests = browser.new_page(), [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("dialog", complaints.append)
    page.on("request", lambda request: requests.append(request.url))

    def open_file(path):
        page.goto(path.as_uri())
        return page

    yield open_file
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    page.close()
