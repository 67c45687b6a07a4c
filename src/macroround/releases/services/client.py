"""One GET, with a time limit, a size limit, and retries of what may pass."""

from __future__ import annotations

import json
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import httpx

from macroround.errors import DataError
from macroround.releases.grid import check_size

_MAY_PASS = {408, 425, 429, 500, 502, 503, 504}
_LONGEST_PAUSE = 60.0


class _Passing(Exception):
    def __init__(self, cause: str, pause: float = 0.0) -> None:
        super().__init__(cause)
        self.pause = pause


@dataclass(frozen=True)
class Client:
    timeout: float = 120.0  # seconds for one reply
    attempts: int = 4
    pause: float = 1.0  # seconds before the second attempt; it doubles each time

    def get(self, url: str, params: Mapping[str, Any], accept: str) -> bytes:
        """The reply's body; empty for HTTP 204."""
        for attempt in range(self.attempts):
            try:
                return self._once(url, params, accept)
            except _Passing as fault:
                cause = str(fault)
                if attempt + 1 < self.attempts:
                    time.sleep(min(max(fault.pause, self.pause * 2**attempt), _LONGEST_PAUSE))
        raise DataError(f"{cause}; gave up after {self.attempts} attempts", url)

    def _once(self, url: str, params: Mapping[str, Any], accept: str) -> bytes:
        deadline, body = time.monotonic() + self.timeout, bytearray()
        headers = {"Accept": accept, "User-Agent": "macroround"}
        try:
            with httpx.stream(
                "GET", url, params=params, headers=headers, timeout=self.timeout, follow_redirects=True
            ) as reply:
                for chunk in reply.iter_bytes():
                    body += chunk
                    check_size(len(body), url)
                    if time.monotonic() > deadline:
                        raise httpx.ReadTimeout("slow reply")
        except httpx.TimeoutException:
            raise _Passing(f"no full reply within {self.timeout:g} s") from None
        except (httpx.InvalidURL, httpx.UnsupportedProtocol, httpx.TooManyRedirects) as error:
            raise DataError(f"cannot be reached: {error}", url) from None
        except httpx.HTTPError as error:
            raise _Passing(f"the connection failed ({error or type(error).__name__})") from None
        status = f"the service answered HTTP {reply.status_code} {reply.reason_phrase}".strip()
        if reply.status_code in _MAY_PASS:
            wait = reply.headers.get("Retry-After", "")
            raise _Passing(status, float(wait) if wait.isdecimal() else 0.0)
        if reply.status_code not in (200, 204):  # 206 would be only a part of the data
            raise DataError(f"{status}: {excerpt(bytes(body))}" if body else status, url)
        return bytes(body)


def excerpt(body: bytes) -> str:
    text = " ".join(body[:2000].decode(errors="replace").split())
    return "a web page" if text.lower().startswith(("<!doctype html", "<html")) else repr(text[:160])


def as_json(body: bytes, url: str) -> Any:
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        raise DataError(f"the reply is not whole JSON, but {excerpt(body)}", url) from None
