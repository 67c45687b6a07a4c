"""Every request here goes to a server that the test starts on loopback."""

import json
import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

import pytest

from macroround.cli import releases as commands
from macroround.errors import DataError
from macroround.releases.services.client import Client
from macroround.releases.services.download import download
from macroround.releases.spec import SourceSpec

DAY = date(2030, 1, 1)
HANG, CUT = "hang", "cut"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        reply = self.server.replies.pop(0) if len(self.server.replies) > 1 else self.server.replies[0]
        if reply == HANG:
            self.server.over.wait(5)
            return
        status, body = reply if isinstance(reply, tuple) else (200, reply)
        body = (body if isinstance(body, str) else json.dumps(body)).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(body) + 100 * (reply == CUT)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.over = [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.over.set()
        server.shutdown()


@pytest.fixture
def fetch(server, tmp_path):
    def run(service, *replies, timeout=10):
        server.replies = list(replies)
        keys = (
            {"countries": "XXA", "indicators": "AB.CD"}
            if service == "worldbank"
            else {"dataflow": "A/B", "key": "*.X"}
        )
        spec = SourceSpec(file="s.csv", download={"service": service, "url": server.url, **keys})
        return download("s", spec, tmp_path / "raw", DAY, Client(timeout, attempts=3, pause=0)).path

    return run


def page(number, pages, total, values, updated="2029-12-01"):
    about = {"page": number, "pages": pages, "per_page": 2, "total": total, "lastupdated": updated}
    names = {"indicator": {"id": "AB.CD", "value": "Output"}, "country": {"id": "XA", "value": "Aland"}}
    items = [{**names, "countryiso3code": "XXA", "date": d, "value": v} for d, v in (values or {}).items()]
    return [about, None if values is None else items]


FIRST, SECOND = page(1, 2, 3, {"2012": None, "2011": 1.234}), page(2, 2, 3, {"2010": 0.1 + 0.2})


def sdmx(series):
    def listed(name, *values, key="id"):
        return {"id": name, "values": [{key: value} for value in values]}

    structure = {
        "dimensions": {
            "series": [listed("COUNTRY", "XXA", "XXB"), listed("INDICATOR", "X")],
            "observation": [listed("TIME_PERIOD", "2011", "2010", "2012", key="value")],
        },
        "attributes": {
            "dimensionGroup": [listed("LATEST_ACTUAL_ANNUAL_DATA")],
            "series": [listed("SCALE", "9")],
            "observation": [listed("OBS_STATUS", "A", "P")],
        },
    }
    data_set = {"structure": 0, "dimensionGroupAttributes": {"1::": ["2011"]}, **series}
    return {"data": {"dataSets": [data_set], "structures": [structure]}}


def test_world_bank_pages_are_joined(fetch, server, tmp_path, pick):
    path = fetch("worldbank", FIRST, SECOND)
    assert path == tmp_path / "raw/s/2030-01-01/s.csv"
    assert list(pick(path, ["XXA", "AB.CD"]).values) == [0.1 + 0.2, 1.234]
    assert [parse_qs(urlsplit(request).query)["page"] for request in server.requests] == [["1"], ["2"]]
    assert server.requests[0].startswith("/country/XXA/indicator/AB.CD?")


def test_passing_faults_are_tried_again(fetch, server, found):
    path = fetch("worldbank", (503, "busy"), CUT, FIRST, (429, ""), SECOND)
    assert (len(found(path)["ab.cd"]), len(server.requests)) == (2, 5)


def test_a_silent_service_times_out(fetch):
    with pytest.raises(DataError, match=r"no full reply within 0.05 s; gave up after 3"):
        fetch("worldbank", HANG, timeout=0.05)


@pytest.mark.parametrize(
    ("service", "replies", "cause"),
    [
        (
            "worldbank",
            [[{"message": [{"id": "1", "key": "Bad", "value": "No such thing"}]}]],
            "Bad: No such thing",
        ),
        ("worldbank", [page(0, 0, 0, None)], "no values of AB.CD for XXA"),
        ("worldbank", [FIRST, page(2, 1, 3, {})], "announced 3 rows but sent 2"),
        ("worldbank", [FIRST, FIRST], "do not belong together"),
        ("worldbank", [FIRST, page(2, 2, 3, {"2010": 1}, "2030-01-01")], "do not belong together"),
        ("worldbank", [FIRST, (500, "")], "HTTP 500.*gave up"),
        ("worldbank", ["<html>Sign in</html>"], "a web page"),
        ("worldbank", [{"other": "shape"}], "not in the World Bank's format"),
        ("worldbank", [page(1, 1, 1, {"soon": 1})], "cannot be used"),
        ("sdmx", [(204, "")], "nothing for A/B"),
        ("sdmx", [(404, "No results")], "HTTP 404.*No results"),
        ("sdmx", [(206, "{}")], "HTTP 206"),
        ("sdmx", [sdmx({})], "no series"),
        ("sdmx", [{"data": {}}], "not an SDMX-JSON"),
    ],
)
def test_odd_replies_store_nothing(fetch, tmp_path, service, replies, cause):
    with pytest.raises(DataError, match=cause):
        fetch(service, *replies)
    assert not (tmp_path / "raw").exists()


def test_sdmx_json(fetch, server, pick):
    observations = {"0": ["2.5", 1], "1": ["1.5", 0], "2": ["3.5", None]}
    series = {
        "0:0": {"observations": {"0": [None], "1": ["7"]}},
        "1:0": {"attributes": [0], "observations": observations},
    }
    path = fetch("sdmx", sdmx({"series": series}))
    assert unquote(server.requests[0]).startswith("/data/dataflow/A/B/+/*.X?")
    assert list(pick(path, "XXA").values) == [7]
    second = pick(path, "XXB.X")
    assert (list(second.values), list(second.projections)) == ([1.5, 2.5], [3.5])
    assert second.provisional == ("2011",)


def test_sdmx_csv(fetch, found):
    path = fetch("sdmx", "DATAFLOW,INDICATOR,TIME_PERIOD,OBS_VALUE\nA:B,X,2010-M01,1\nA:B,X,2010-M02,2\n")
    assert found(path) == {"x": {"2010-01": 1, "2010-02": 2}}


def test_the_command_takes_its_sources_from_a_recipe(server, write, tmp_path, capsys):
    server.replies = [FIRST, SECOND]
    recipe = write(
        "r.yaml",
        f"""
        frequency: annual
        sources:
          bank:
            file: wdi.csv
            download: {{service: worldbank, url: "{server.url}", countries: XXA, indicators: AB.CD}}
        series:
          y: {{source: bank, find: AB.CD}}
        """,
    )
    commands.download(str(recipe), date="2030-01-01", data=tmp_path)
    assert capsys.readouterr().out.strip() == str(tmp_path / "bank/2030-01-01/wdi.csv")


def test_recorded_imf_replies(shared, fetch, found, tmp_path):
    def recorded(name):
        reply = json.loads(next((shared / "data/api/imf").glob(f"*{name}.json")).read_text())
        return reply["status_code"], reply["text"]

    for name, cause in [
        ("no_match", "no series"),
        ("unknown_dataflow", "nothing"),
        ("time_filter", "no series"),
    ]:
        with pytest.raises(DataError, match=cause):
            fetch("sdmx", recorded(name))
    reply = recorded("multi_series")
    sent = json.loads(reply[1])["data"]["dataSets"][0]["series"].values()
    expected = [sorted(float(o[0]) for o in one["observations"].values() if o[0]) for one in sent]
    stored = found(fetch("sdmx", reply), projections=True)
    assert sorted(sorted(series.values()) for series in stored.values()) == sorted(filter(None, expected))


@pytest.mark.parametrize(
    ("name", "cause"), [("worldbank_error", "refused"), ("CHI_*", "no values"), ("page_beyond*", "sent 0")]
)
def test_recorded_world_bank_replies(shared, fetch, name, cause):
    with pytest.raises(DataError, match=cause):
        fetch("worldbank", next((shared / "data/api/worldbank").glob(f"{name}.json")).read_text())
