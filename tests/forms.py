"""Writes one table of readings in a random mix of the forms that people's files take."""

import gzip
import json
from datetime import datetime, timezone
from zoneinfo import ZoneInfo

TITLES = dict(
    asset=["asset", "Turbine", "Wind_turbine_name", "Aerogerador", "WTG"],
    time=["time", "Timestamp", "Date/Time", "Date and time", "Data e hora"],
    wind_speed=["wind_speed", "Wind Speed", "WindSpeed", "Velocidade do vento", "Avg wind speed"],
    power=["power", "Active Power", "Potência ativa", "Potência", "Power output"],
    air_temperature=["air_temperature", "Ambient temperature", "Temperatura do ar"],
    air_pressure=["air_pressure", "Station Pressure", "Pressão atmosférica"],
    ghi=["ghi", "Global Horizontal Irradiance", "Radiação global"],
    dhi=["dhi", "Diffuse Horiz", "Radiação difusa"],
)
PERIOD = 1800
RATED = 2000
SUNSHINE = {
    "W/m²": lambda value: value,
    "Wh/m2": lambda value: value * PERIOD / 3600,
    "kJ/m²": lambda value: value * PERIOD / 1e3,
    "MJ/m^2": lambda value: value * PERIOD / 1e6,
}
UNITS = dict(
    wind_speed={"m/s": lambda v: v, "km/h": lambda v: v * 3.6, "knots": lambda v: v * 3600 / 1852},
    power={
        "kW": lambda value: value,
        "W": lambda value: value * 1000,
        "MW": lambda value: value / 1000,
        "% of rated": lambda value: value / RATED * 100,
    },
    air_temperature={"°C": lambda v: v, "°F": lambda v: v * 1.8 + 32, "K": lambda v: v + 273.15},
    air_pressure={"hPa": lambda v: v, "Pa": lambda v: v * 100, "kPa": lambda v: v / 10},
    ghi=SUNSHINE,
    dhi=SUNSHINE,
)
MISSING = ["", "NaN", "NA", "#N/A", "null", "-", "-9999", "-9999.0", "-7999", "n/a"]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%-d.%-m.%Y", "%d-%b-%Y", "%Y/%m/%d", "%-m/%-d/%y"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%-I:%M %p", "%I:%M:%S %p", "%H:%M:%S.000", "%-H:%M", "24:00"]
ZONES = ["UTC", "Europe/Copenhagen", "Europe/Lisbon", "Asia/Kolkata"]


class Form:
    """`data` is the file, and `flags` what must be said beside it."""

    def __init__(self, readings, dice):
        self.dice, self.flags, self.top = dice, [], []
        self.is_json = dice.random() < 0.15
        self.delimiter = dice.choice(",;\t")
        self.mark = "." if self.is_json else dice.choice(".,")
        self.thousands = dice.choice(["", "", " ", "," if self.mark == "." else "."])
        self.quotes_all = dice.random() < 0.2
        self.has_unit_row = not self.is_json and dice.random() < 0.3
        self.is_local = False
        columns = self.time_columns() + self.value_columns(readings[0])
        columns.append(("Comment", "", lambda _: dice.choice(["", 'a "b"; c,\td', "two\nlines"])))
        dice.shuffle(columns)
        rows = [[write(reading) for _, _, write in columns] for reading in self.arrange(readings)]
        titles = [self.title(title, unit) for title, unit, _ in columns]
        units = [unit for _, unit, _ in columns]
        self.data = self.encode(
            self.as_json(titles, rows) if self.is_json else self.as_csv(titles, units, rows)
        )

    def state(self, flag, value, line):
        if self.is_json or self.dice.random() < 0.5:
            self.flags.append((flag, value))
        else:
            self.top.append(line)

    def time_columns(self):
        dice, shift = self.dice, 0
        if dice.random() < 0.25:
            shift = PERIOD
            self.state("stamp", "start", "Time stamps indicate the beginning of the time step.")
        title = dice.choice(TITLES["time"])
        zone = ZoneInfo(dice.choice(ZONES))

        def moment(reading):
            return datetime.fromtimestamp(reading["time"] - shift, zone)

        kind = dice.choice(["offset", "unix", "milliseconds", "serial", "local", "local", "apart"])
        if kind == "offset":
            return [(title, "", lambda reading: moment(reading).isoformat())]
        if kind in ("unix", "milliseconds"):
            scale = 1 if kind == "unix" else 1000
            return [(title, "", lambda reading: (reading["time"] - shift) * scale)]
        self.is_local = zone.key != "UTC"
        if self.is_local:
            self.state("timezone", zone.key, f"# Time zone: {zone.key}")

        def wall(reading):
            return moment(reading).replace(tzinfo=timezone.utc).timestamp()

        if kind == "serial" and not self.is_json:
            return [(title, "", lambda r: f"{wall(r) / 86400 + 25569:.8f}".replace(".", self.mark))]
        date, clock = dice.choice(DATES), dice.choice(CLOCKS)

        def parts(reading):
            is_late = clock == "24:00" and wall(reading) % 86400 == 0
            when = datetime.fromtimestamp(wall(reading) - is_late, timezone.utc)
            time = clock if is_late else when.strftime("%H:%M" if clock == "24:00" else clock)
            return when.strftime(date), time

        if kind != "apart":
            return [(title, "", lambda reading: " ".join(parts(reading)))]
        first, second = dice.choice([("Date", "Time"), ("Data", "Hora")])
        return [(first, "", lambda r: parts(r)[0]), (second, "", lambda r: parts(r)[1])]

    def value_columns(self, sample):
        columns = [(self.dice.choice(TITLES["asset"]), "", lambda reading: reading["asset"])]
        for field in (field for field in sample if field in UNITS):
            unit, convert = self.dice.choice(list(UNITS[field].items()))

            def write(reading, field=field, convert=convert):
                return self.number(None if reading[field] is None else convert(reading[field]))

            columns.append((self.dice.choice(TITLES[field]), unit, write))
        return columns

    def number(self, value):
        if self.is_json:
            return value
        if value is None:
            return self.dice.choice(MISSING).replace(".", self.mark)
        whole, fraction = f"{value:,.9f}".split(".")
        return whole.replace(",", self.thousands) + self.mark + (fraction.rstrip("0") or "0")

    def title(self, title, unit):
        title = self.dice.choice([title, title.upper(), title.lower(), title.replace(" ", "_")])
        if self.has_unit_row or not unit:
            return title
        return title + self.dice.choice([" ({})", " [{}]", "({})"]).format(unit)

    def arrange(self, readings):
        """Only their order tells the two passes through an hour apart, so local times keep one."""
        orders = [
            lambda: readings,
            lambda: readings[::-1],
            lambda: sorted(readings, key=lambda reading: reading["asset"]),
        ]
        if not self.is_local:
            repeated = readings + self.dice.sample(readings, 5)
            orders.append(lambda: self.dice.sample(repeated, len(repeated)))
        return self.dice.choice(orders)()

    def line(self, cells):
        def quoted(cell):
            needs = self.quotes_all or any(mark in cell for mark in (self.delimiter, '"', "\n"))
            return '"' + cell.replace('"', '""') + '"' if needs else cell

        return self.delimiter.join(quoted(str(cell)) for cell in cells)

    def as_csv(self, titles, units, rows):
        dice, end = self.dice, self.delimiter * (self.dice.random() < 0.2)
        lines = [f"sep={self.delimiter}"] * (dice.random() < 0.2)
        lines += ["Wind speed, power and weather", ""] * (dice.random() < 0.4) + self.top
        lines += [self.line(titles) + end] + [self.line(units) + end] * self.has_unit_row
        for row in rows:
            if dice.random() < 0.01:
                lines.append(dice.choice(["", "# serviced", self.delimiter * (len(row) - 1)]))
            lines.append(self.line(row) + end)
        ending = dice.choice(["\n", "\r\n", "\r"])
        return ending.join(lines) + ending * dice.randrange(3)

    def as_json(self, titles, rows):
        objects = [dict(zip(titles, row)) for row in rows]
        if self.dice.random() < 0.5:
            return json.dumps(objects, indent=self.dice.choice([None, 2]))
        return "".join(json.dumps(one, ensure_ascii=False) + "\n" for one in objects)

    def encode(self, text):
        data = text.encode(
            self.dice.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
        )
        return gzip.compress(data) if self.dice.random() < 0.25 else data
