"""The peer: FastAPI, with NumPy interpolating a power curve and its band.

It is written for speed, with no Pydantic validation. PEER_CURVE names the curve's file, and
PEER_JSON is "json" for the standard library, as FastAPI uses by default, or "orjson".
"""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import orjson
from fastapi import FastAPI, Request, Response

CURVE = json.loads(Path(os.environ["PEER_CURVE"]).read_text())
SPEED, EXPECTED, LOW, HIGH = (np.array(CURVE[key]) for key in ("speed", "expected", "low", "high"))
RATED = EXPECTED.max()
HOURS = 1 / 6


def dump_compactly(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


loads: Callable[[bytes], Any] = json.loads
dumps: Callable[[Any], bytes] = dump_compactly
if os.environ["PEER_JSON"] == "orjson":
    loads, dumps = orjson.loads, orjson.dumps

app = FastAPI()


def judge(readings: list[dict[str, Any]]) -> list[dict[str, Any]]:
    speed = np.array([reading["wind_speed"] for reading in readings])
    power = np.array([reading["power"] for reading in readings])
    expected, low, high = (np.interp(speed, SPEED, line) for line in (EXPECTED, LOW, HIGH))
    distance = power - expected
    score = 1.96 * distance / np.where(distance < 0, expected - low, high - expected)
    stopped = (power <= 0.005 * RATED) & (speed >= CURVE["stop_speed"])
    far = (np.abs(score) >= 5) & (np.abs(distance) >= 0.08 * RATED)
    figures = np.round([expected, low, high, score], 3).tolist()
    verdicts = [
        {
            "asset": reading["asset"],
            "time": reading["time"],
            "status": "normal",
            "expected": row_expected,
            "low": row_low,
            "high": row_high,
            "score": row_score,
            "model": "T1",
            "version": 1,
        }
        for reading, row_expected, row_low, row_high, row_score in zip(readings, *figures)
    ]
    for row in np.flatnonzero(stopped | far):
        verdicts[row].update(
            status="anomaly",
            cause="stop" if stopped[row] else "outlier",
            lost_kwh=round(max(-float(distance[row]), 0) * HOURS, 3),
        )
    return verdicts


async def score_readings(request: Request) -> Response:
    sent = loads(await request.body())
    reply = judge(sent) if isinstance(sent, list) else judge([sent])[0]
    return Response(dumps(reply), media_type="application/json")


app.add_api_route("/api/v1/score", score_readings, methods=["POST"])
