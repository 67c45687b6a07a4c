"""An SDMX 3.0 service, such as the IMF's. Its SDMX-JSON reply is stored as SDMX-CSV.

In SDMX-JSON a key such as `0:2:1` counts into each dimension's list of values, and an attribute is
either a count into its own list or, where it has none, the value itself.
"""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import quote

from macroround.errors import DataError
from macroround.releases.services.client import Client, as_json
from macroround.releases.spec import Download

ROOT = "https://api.imf.org/external/sdmx/3.0"
_ACCEPT = "application/json, application/vnd.sdmx.data+json;version=2.0.0;q=0.9"
_QUERY = {"dimensionAtObservation": "TIME_PERIOD", "attributes": "dsd", "measures": "all"}


def fetch(spec: Download, client: Client) -> list[list[Any]]:
    """A long table, header first: dimensions, TIME_PERIOD, OBS_VALUE, attributes."""
    agency, flow, version = [*str(spec.dataflow).split("/"), "+"][:3]  # + is the latest
    path = "/".join(quote(part, safe="+*,~") for part in (agency, flow, version, spec.key))
    url = f"{(spec.url or ROOT).rstrip('/')}/data/dataflow/{path}"
    body = client.get(url, _QUERY, _ACCEPT)
    if not body.strip():
        raise DataError(f"the service has nothing for {spec.dataflow}; check 'dataflow' and 'key'", url)
    if b"TIME_PERIOD" in body[:2000].partition(b"\n")[0] and not body.lstrip().startswith((b"{", b"<")):
        rows = list(csv.DictReader(io.StringIO(body.decode("utf-8-sig", errors="replace"), newline="")))
    else:
        rows = _from_json(as_json(body, url), f"{agency}:{flow}", url)
    if not (rows := [row for row in rows if row.get("OBS_VALUE") not in (None, "", "NaN")]):
        raise DataError(f"no series of {spec.dataflow} with values matches the key '{spec.key}'", url)
    header = list(dict.fromkeys(name for row in rows for name in row))
    return [header, *([row.get(name, "") for name in header] for row in rows)]


def _from_json(message: Any, dataflow: str, url: str) -> list[dict[str, Any]]:
    try:
        if errors := [error for error in message.get("errors") or () if int(error.get("code", 400)) >= 400]:
            raise DataError(f"the service refused: {errors[0].get('title') or errors[0]}", url)
        data = message.get("data", message)
        structures = data.get("structures") or [data["structure"]]
        return [
            {"DATAFLOW": dataflow} | row
            for data_set in data["dataSets"]
            for row in _observations(data_set, structures[data_set.get("structure", 0)])
        ]
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise DataError(f"the reply is not an SDMX-JSON data message ({error!r})", url) from None


def _observations(data_set: Any, structure: Any) -> Iterator[dict[str, Any]]:
    dimensions, attributes = structure["dimensions"], structure.get("attributes") or {}
    fixed, by_series = dimensions.get("dataSet") or [], dimensions.get("series") or []
    measures = (structure.get("measures") or {}).get("observation") or [{"id": "OBS_VALUE"}]
    every = [*fixed, *by_series, *dimensions["observation"]]
    groups: dict[tuple[int, ...], dict[tuple[str, ...], Any]] = {}  # by the dimensions that each one fixes
    for key, values in (data_set.get("dimensionGroupAttributes") or {}).items():
        parts = key.split(":")
        given = tuple(i for i, part in enumerate(parts) if part)
        found = _decoded(attributes.get("dimensionGroup"), values)
        groups.setdefault(given, {})[tuple(parts[i] for i in given)] = found
    common = _decoded(attributes.get("dataSet"), data_set.get("attributes"))
    for key, series in (data_set.get("series") or {"": data_set}).items():
        own = common | (_decoded(attributes.get("series"), series.get("attributes")) if key else {})
        rows = []
        for at, values in (series.get("observations") or {}).items():
            counts = ["0"] * len(fixed) + f"{key}:{at}".lstrip(":").split(":")
            row = _decoded(every, [int(count) for count in counts])
            row["TIME_PERIOD"] = row.pop("TIME_PERIOD")  # after the other dimensions
            row["OBS_VALUE"] = values[0]
            for given, table in groups.items():
                row |= table.get(tuple(counts[i] for i in given), {})
            rows.append(row | own | _decoded(attributes.get("observation"), values[len(measures) :]))
        yield from sorted(rows, key=lambda row: row["TIME_PERIOD"])


def _decoded(components: Sequence[Any] | None, values: Sequence[Any] | None) -> dict[str, Any]:
    found = {}
    for component, value in zip(components or (), values or (), strict=False):
        if isinstance(value, int) and component.get("values"):
            coded = component["values"][value] or {}
            value = coded.get("id", coded.get("value", coded.get("name")))
        if value is not None:
            found[component["id"]] = "; ".join(map(str, value)) if isinstance(value, list) else value
    return found
