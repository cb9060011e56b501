"""What the flow diagram says of each part, as the lines of its card."""

from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.report.columns import Display, amount, column, figure, present_keys
from idaes_filmevap.report.diagrams.drawing import shortened
from idaes_filmevap.results.records import Row
from idaes_filmevap.results.result import Result

Lines = list[str]
_LONGEST_NAME = 175
_LEAST_RECIRCULATION = 0.005


class FlowLabels:
    def __init__(self, result: Result, display: Display) -> None:
        self.result, self.display = result, display
        tables = ("effects", "headers", "vapours", "heaters", "equipment", "streams")
        self.rows = {table: {row["id"]: row for row in result.table_rows(table)} for table in tables}
        """Each table's rows, by their ids."""

    def card(self, part: Part) -> Lines:
        """A part's name and figures. Empty for one that has no card, such as a mixer."""
        if isinstance(part, BodyPart):
            figures = self._body(part)
        elif isinstance(part, HeaderPart):
            return self._header(part)
        elif part.role in ("feed", "product"):
            figures = self._juice(part)
        elif part.role == "heater":
            row = self.rows["heaters"][part.id]
            inlet, outlet = (self._values(row, f"{end}_temperature_C") for end in ("inlet", "outlet"))
            figures = [self._values(row, "steam_kg_h", "duty_kW"), f"{inlet.split()[0]} to {outlet}"]
        elif part.id in self.rows["equipment"]:
            figures = self._equipment(part)
        elif part.id in self.rows["vapours"]:
            figures = [self._values(self.rows["vapours"][part.id], key) for key in ("flow_kg_h", "heat_kW")]
        else:
            return []
        return [shortened(part.label, _LONGEST_NAME, bold=True), *figures]

    def _values(self, row: Row, *keys: str) -> str:
        return " · ".join(self._value(key, row[key]) for key in keys if row[key] is not None)

    def _value(self, key: str, value: float) -> str:
        shown = column(key, self.display)
        if "brix" in key:
            return f"{value:.1f} Brix"
        if "°" in shown.unit[:1]:
            return f"{shown.convert(value):.1f} {shown.unit}"
        # A stream that is shut still carries the solver's rounding.
        is_shut = key.endswith("_kg_h") and value < 1e-6 * self.result.summary["feed_kg_h"]
        return amount(key, 0 if is_shut else value, self.display)

    def _body(self, body: BodyPart) -> Lines:
        row = self.rows["effects"][body.id]
        lines = [self._values(row, "duty_kW", "area_m2")]
        if body.has_surface:
            kind = (
                f"{figure(row['whole_tubes'])} tubes"
                if body.has_film
                else "U is given"
                if body.given_u
                else "U by Dessin"
            )
            lines += [f"U {self._values(row, 'u_W_m2K')}", kind + f" in {len(body.shares)} passes" * ("passes" in row)]
        if row.get("recirculation", 0) > _LEAST_RECIRCULATION:
            lines.append(f"Recirculates {row['recirculation']:.2f} × feed")
        lines += [f"Steam {self._values(row, 'steam_kg_h')}", f"Vapour {self._values(row, 'vapour_kg_h')}"]
        lines.append(f"Juice out {self._value('flow_kg_h', row['feed_kg_h'] - row['vapour_kg_h'])}")
        return [*lines, self._values(row, "brix_out", "boiling_temperature_C")]

    def _header(self, header: HeaderPart) -> Lines:
        row = self.rows["headers"][header.id]
        name = shortened(header.label, _LONGEST_NAME, bold=True)
        lines = [f"{name}: {self._values(row, 'flow_kg_h')}", self._values(row, "temperature_C", "pressure_kPa")]
        for supply in (part for part in header.givers if part.role == "live_steam"):
            if supply.label != header.label or len(header.givers) > 1:
                lines.append(f"Supplied: {self._values(self.rows['streams'][f'{supply.id}.outlet'], 'flow_kg_h')}")
        return lines

    def _juice(self, part: Part) -> Lines:
        if part.role == "feed":
            stream = f"{part.id}.outlet"
        else:
            stream = next(
                each.id
                for each in self.result.stream_records
                if each.part == part.id and each.kind == "juice" and each.destination is None
            )
        row = self.rows["streams"][stream]
        lines = [self._values(row, "flow_kg_h"), self._values(row, "brix", "temperature_C")]
        for flash in self._own_equipment(part):
            where = "into the condenser" if part.joins else f"at {self._values(flash, 'pressure_kPa')}"
            lines += [f"after flashing {self._values(flash, 'vapour_kg_h')}", where]
        return lines

    def _own_equipment(self, part: Part) -> list[Row]:
        units = [unit.id for unit in self.result.units.values() if unit.part == part.id]
        return [self.rows["equipment"][unit] for unit in units if unit in self.rows["equipment"]]

    def _equipment(self, part: Part) -> Lines:
        """Every figure of its rows but the pressure, which its headers show."""
        row = {key: value for each in self._own_equipment(part) for key, value in each.items()}
        keys = [key for key in present_keys([row]) if key not in ("unit", "pressure_kPa")]
        return [f"{column(key, self.display).label} {self._values(row, key)}" for key in keys]
