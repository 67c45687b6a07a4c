from tests.report.conftest import browser, open_page, unavailable
from tests.rounds.conftest import finished, macroround, make_project

__all__ = ["browser", "finished", "macroround", "make_project", "open_page", "unavailable"]
