"""The two public turbines as readings to send, and models trained on them."""

import csv
import json
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from report import data_file, solvane

Reading = dict[str, Any]

BATCH = 1000
LARGE_BODY = 60_000_000
INLAND_INPUTS = ["wind_speed", "wind_direction", "air_density", "turbulence_intensity"]
INLAND_INPUTS += ["wind_shear"]


def encode(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


@dataclass
class Turbine:
    title: str
    readings: list[Reading]  # with every digit that the export has

    def batch(self) -> list[Reading]:
        return self.readings[:: len(self.readings) // BATCH][:BATCH]

    def large_body(self, is_array: bool = False) -> bytes:
        """Up to 60 MB of NDJSON, or the same as an array."""
        year = b"".join(encode(reading) + b"\n" for reading in self.readings)
        body = year * (LARGE_BODY // len(year) + 1)
        body = body[: body.rindex(b"\n", 0, LARGE_BODY) + 1]
        return b"[" + body[:-1].replace(b"\n", b",") + b"]" if is_array else body

    def write_history(self, path: Path) -> Path:
        with path.open("w") as file:
            writer = csv.DictWriter(file, list(self.readings[0]))
            writer.writeheader()
            writer.writerows(self.readings)
        return path

    def train(self, models: Path, *flags: str) -> dict[str, Any]:
        """Returns what `fit` says of the model."""
        history = self.write_history(models.with_suffix(".csv"))
        return dict(json.loads(solvane("fit", history, "--json", "--models", models, *flags)))


def rows_of(name: str) -> list[list[str]]:
    with data_file(name).open(encoding="utf-8-sig") as file:
        return list(csv.reader(file))[1:]


def turkish() -> Turbine:
    readings = [
        {
            "asset": "T1",
            "time": datetime.strptime(stamp, "%d %m %Y %H:%M").isoformat() + "Z",
            "wind_speed": float(speed),
            "power": float(power),
            "wind_direction": float(direction),
        }
        for stamp, power, speed, _, direction in rows_of("wind/turkey-2018.csv")
    ]
    return Turbine("Turkish turbine", readings)


def inland() -> Turbine:
    """Its file numbers the rows, so they are given times ten minutes apart."""
    start = datetime(2011, 1, 1)
    readings = [
        {"asset": "T1", "time": (start + timedelta(minutes=10 * place)).isoformat() + "Z"}
        | dict(zip([*INLAND_INPUTS, "power"], map(float, row[1:])))
        for place, row in enumerate(rows_of("wind/inland-wt1.csv"))
    ]
    return Turbine("Inland turbine", readings)
