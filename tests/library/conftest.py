import pytest
from library_requests import every_request

from hfctab._cli import main


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """The folder of `hfctab library`. It has been moved since, to a path with a blank in it."""
    parent = tmp_path_factory.mktemp("library")
    assert main(["library", "-o", str(parent / "written")]) == 0
    return (parent / "written").rename(parent / "moved here")


@pytest.fixture(scope="session")
def source(tmp_path_factory):
    """The folder of `hfctab library --source`."""
    folder = tmp_path_factory.mktemp("library") / "source"
    assert main(["library", "--source", "-o", str(folder)]) == 0
    return folder


@pytest.fixture(scope="session")
def requests():
    return every_request()
