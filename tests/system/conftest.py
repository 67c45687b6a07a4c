import sys
from pathlib import Path

import pytest

from tests.report.conftest import browser, open_page, unavailable
from tests.rounds.conftest import finished, macroround, make_project

__all__ = ["browser", "finished", "macroround", "make_project", "open_page", "unavailable"]


@pytest.fixture(scope="session")
def python(tmp_path_factory):
    """This Python, under a path with spaces and Cyrillic letters."""
    link = tmp_path_factory.mktemp("python") / "среда с пробелами"
    link.symlink_to(sys.prefix)
    return link / Path(sys.executable).relative_to(sys.prefix)
