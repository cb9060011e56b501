"""What the flow diagram says of each unit and stream, as lines of text."""

from idaes_filmevap.case.phrases import labels
from idaes_filmevap.plant.steam_wiring import MACHINE_LABELS
from idaes_filmevap.report.columns import amount, column, figure
from idaes_filmevap.report.diagrams.drawing import shortened
from idaes_filmevap.results.records import Row
from idaes_filmevap.results.result import Result

Lines = list[str]
_LONGEST_NAME = 175
_LEAST_RECIRCULATION = 0.005


def vapour_name(level: int) -> str:
    return f"Vapour {level}" if level else "Live steam"


def machine_targets(result: Result) -> dict[str, int]:
    """The effect that each compressor or ejector heats, by the machine's label."""
    return {MACHINE_LABELS[name]: table.to_effect for name, table in result.case.recompressions.items()}


class FlowLabels:
    def __init__(self, result: Result, units: str) -> None:
        self.result, self.units, self.case = result, units, result.case
        self.effects = result.table_rows("effects")
        self.streams = {row["stream"]: row for row in result.table_rows("streams")}
        self.equipment = {row["unit"]: row for row in result.table_rows("equipment")}

    def values(self, row: Row, *keys: str) -> str:
        return " · ".join(self._value(key, row[key]) for key in keys)

    def _value(self, key: str, value: float) -> str:
        if "brix" in key:
            return f"{value:.1f} Brix"
        if key.endswith("_C"):
            shown = column(key, self.units)
            return f"{shown.convert(value):.1f} {shown.unit}"
        # A stream that is shut still carries the solver's rounding.
        is_shut = key.endswith("_kg_h") and value < 1e-6 * self.result.summary["feed_kg_h"]
        return amount(key, 0 if is_shut else value, self.units)

    def flow(self, stream: str) -> str:
        return self.values(self.streams[stream], "flow_kg_h")

    def juice(self, stream: str) -> Lines:
        return [stream, self.flow(stream), self.values(self.streams[stream], "brix", "temperature_C")]

    def feed_train(self) -> list[Lines]:
        """The feed, and each heater that it passes."""
        heaters = zip(labels(self.case, "heater"), self.case.heater, self.result.table_rows("heaters"), strict=True)
        return [self.juice("Feed")] + [
            [
                shortened(label, _LONGEST_NAME, bold=True),
                f"on {vapour_name(row['vapour']).lower()}",
                f"to {self.values(row, 'outlet_temperature_C')}",
            ]
            for label, table, row in heaters
            if table.flow is None
        ]

    def product_train(self) -> list[Lines]:
        if (flash := self.equipment.get("Product flash")) is None:
            return [self.juice("Product")]
        vapour = [f"{self.values(flash, 'vapour_kg_h')} vapour", f"at {self.values(flash, 'pressure_kPa')}"]
        return [
            ["Product flash", *vapour, *(["to the condenser"] if self.case.product.flash else [])],
            self.juice("Product"),
        ]

    def effect(self, n: int) -> Lines:
        row = self.effects[n - 1]
        lines = [
            f"Effect {n}",
            self.values(row, "duty_kW", "area_m2"),
            f"U {self.values(row, 'u_W_m2K')}",
            "U is given" if "tube_count" not in row else f"{figure(row['whole_tubes'])} tubes",
        ]
        if row.get("recirculation", 0) > _LEAST_RECIRCULATION:
            lines.append(f"Recirculates {row['recirculation']:.2f} × feed")
        return lines

    def juice_in(self, n: int) -> str:
        return self.values(self.effects[n - 1], "feed_kg_h")

    def juice_out(self, n: int) -> Lines:
        row = self.effects[n - 1]
        flow = self._value("flow_kg_h", row["feed_kg_h"] - row["vapour_kg_h"])
        return [flow, self.values(row, "brix_out", "boiling_temperature_C")]

    def steam(self) -> Lines:
        state = self.values(self.result.summary, "steam_temperature_C", "steam_pressure_kPa")
        return ["Live steam, direct" if self.case.thermocompressor else "Live steam", self.flow("Live steam"), state]

    def vapour(self, n: int) -> Lines:
        row = self.effects[n - 1]
        return [
            f"Vapour {n}: {self.values(row, 'vapour_kg_h')}",
            self.values(row, "vapour_temperature_C", "pressure_kPa"),
        ]

    def chest(self, n: int) -> str:
        return f"{self.values(self.effects[n - 1], 'steam_kg_h')} to the chest"

    def vent(self, n: int) -> str:
        return f"Vent {self.flow(f'Vent {n}')}" if f"Vent {n}" in self.streams else ""

    def flash(self, n: int) -> Lines:
        """Empty for an effect whose condensate is not flashed."""
        drum = self.equipment.get(f"Flash {n}")
        return [] if drum is None else [f"Flash {n}", self.values(drum, "vapour_kg_h"), "of vapour"]

    def takers(self, level: int) -> dict[str, Lines]:
        """Who draws on a vapour, but for the next effect or the condenser."""
        _, *rows = (row for row in self.result.table_rows("vapours") if row["vapour"] == level)
        return {row["user"]: self._taker(row) for row in rows}

    def _taker(self, row: Row) -> Lines:
        if (machine := self.equipment.get(row["user"])) is None:
            return [shortened(row["user"], _LONGEST_NAME, bold=True), self.values(row, "flow_kg_h", "heat_kW")]
        words = {
            "vapour_kg_h": "Draws",
            "motive_kg_h": "Motive steam",
            "power_kW": "Power",
            "spray_kg_h": "Spray",
            "pressure_ratio": "Pressure ratio",
        }
        return [row["user"], *(f"{word} {self.values(machine, key)}" for key, word in words.items() if key in machine)]

    def condenser(self) -> Lines:
        onward = next(row for row in self.result.table_rows("vapours") if row["user"] == "Condenser")
        unit = self.equipment.get("Condenser")
        if unit is None:
            return ["To the condenser", self.values(onward, "flow_kg_h", "temperature_C")]
        pump = self.values(self.equipment["Vacuum pump"], "power_kW")
        return ["Condenser", self.values(unit, "vapour_kg_h", "pressure_kPa"), f"Vacuum pump {pump}"]

    def cooling_water(self) -> Lines:
        if "Cooling water" not in self.streams:
            return []
        cold, warm = (self.values(self.streams[name], "temperature_C") for name in ("Cooling water", "Warm water"))
        return ["Cooling water", self.flow("Cooling water"), f"{cold}, leaves at {warm}"]
