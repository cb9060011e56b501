"""The page and the workbook of one plant."""

from typing import Any

from idaes_filmevap.case.files import case_text
from idaes_filmevap.report.columns import amount, figure, limit_column
from idaes_filmevap.report.diagrams.flow_diagram import flow_diagram
from idaes_filmevap.report.diagrams.flow_labels import vapour_name
from idaes_filmevap.report.diagrams.sankey import sankey_diagram
from idaes_filmevap.report.document import Book, Figure, Page, Section, Table, across, listed, summary_sheet, tiles
from idaes_filmevap.report.plots import plant_plots
from idaes_filmevap.report.terminal.plant import cost_item
from idaes_filmevap.report.terminal.spread import spread_sentence
from idaes_filmevap.results.records import Row
from idaes_filmevap.results.result import Result
from idaes_filmevap.studies.spread.study import Spread

_TILES = (
    *("steam_kg_h", "economy", "evaporation_kg_h", "total_area_m2", "annual_cost", "capital_cost", "product_kg_h"),
    *("product_brix", "steam_percent_on_crop", "steam_kg_per_t_water", "electricity_kW", "co2_kg_h"),
    *("cooling_water_kg_h", "condenser_pressure_kPa"),
)
# A share of all the exergy destroyed, below which a unit is left off the page.
_LEAST_EXERGY = 0.005


def page(result: Result, units: str, spread: Spread | None = None) -> Page:
    rows = result.table_rows
    sections = [
        flow_section("Flow diagram", result, units),
        _sankey(result, units),
        _cascade(result, units),
        _composites(result, units),
        _profiles(result, units),
        limits_section(result, units),
        _energy(result, units),
        _vapours(result, units),
        _exergy(result, units),
        costs_section("Costs", result, units),
        Section("Effects", by_effect(rows("effects"), units)),
        Section("Heaters and equipment", [listed(rows("heaters"), units), listed(rows("equipment"), units)]),
        Section("Streams", [_streams(result, units)]),
        _spread(spread, units),
    ]
    shown = tiles(result.summary, units, _TILES)
    warnings = result.warnings + (spread.warnings if spread else [])
    answer = " ".join(filter(None, [_answer(result, units), _doubt(spread, units) if spread else None]))
    inputs = {"Case file": case_text(result.case)}
    return Page("Plant report", result.case.title, answer, shown[: len(shown) // 4 * 4], warnings, sections, inputs)


def book(result: Result, units: str, spread: Spread | None = None) -> Book:
    sheets = plant_sheets(result, units) | {"Correlation spread": listed(spread.rows if spread else [], units)}
    warnings = result.warnings + (spread.warnings if spread else [])
    return Book(result.case.title, sheets, warnings, {"Case file": case_text(result.case)})


def plant_sheets(result: Result, units: str) -> dict[str, Table]:
    rows = result.table_rows
    plain = ("capital", "energy", "exergy", "temperature_split", "vapours", "heaters", "equipment")
    return {
        "Summary": summary_sheet({"title": result.case.title} | result.summary, units),
        "Streams": listed(rows("streams"), units),
        "Effects": listed(rows("effects"), units),
        "Profiles": listed(result.profiles.to_dict("records"), units),
        "Costs": listed(_cost_rows(result), units),
        **{name.replace("_", " ").capitalize(): listed(rows(name), units) for name in plain},
        "Limits": limits_table(rows("limits"), units),
    }


def _answer(result: Result, units: str) -> str:
    summary, count = result.summary, result.case.plant.effects

    def value(key: str) -> str:
        return amount(key, summary[key], units)

    drives = [f"{value('steam_kg_h')} of live steam" if summary["economy"] else "no live steam"]
    drives += [f"{value('electricity_kW')} of electricity"] if result.case.mvr else []
    text = (
        f"{f'{count} effects concentrate' if count > 1 else 'One effect concentrates'} {value('feed_kg_h')} of "
        f"{result.case.feed.fluid} juice from {result.case.feed.brix:.1f} to {summary['product_brix']:.1f} Brix, "
        f"with {' and '.join(drives)} and {value('total_area_m2')} of heating surface."
    )
    if "annual_cost" in summary:
        text += f" The plant costs {figure(summary['annual_cost'])} USD a year."
    if broken := sum(not row["met"] for row in result.table_rows("limits")):
        text += f" It breaks {broken} of its limits."
    return text


def _doubt(spread: Spread, units: str) -> str | None:
    sentence = spread_sentence(spread, units)
    return sentence and f"Among the heat-transfer correlations, {sentence[0].lower()}{sentence[1:]}"


def flow_section(title: str, result: Result, units: str) -> Section:
    caption = (
        "Juice is green, steam and vapour orange, water blue and recompressed vapour violet. A vapour's "
        "temperature is that of saturation."
    )
    return Section(title, [Figure(flow_diagram(result, units), caption)])


def _sankey(result: Result, units: str) -> Section:
    caption = (
        "Heat joins from the left and leaves to the right, and each dark bar is an effect's heating surface. A width "
        "is the heat that a vapour gives in condensing, so the heat that stays in condensate and juice is not drawn."
    )
    return Section("Where the heat goes", [Figure(sankey_diagram(result, units), caption)])


def by_effect(rows: list[Row], units: str) -> list[Table]:
    return across([f"Effect {row['effect']}" for row in rows], [row | {"effect": None} for row in rows], units)


def _cascade(result: Result, units: str) -> Section:
    caption = (
        "Each bar runs from an effect's steam down to its vapour, and is divided among the means over the surface. "
        "A cold feed has more than that difference to use; the table's subcooling takes it back."
    )
    splits = result.table_rows("temperature_split")
    plot = Figure(plant_plots.cascade_plot(result, units), caption)
    return Section("Temperature cascade", [bottleneck(splits, units), plot, *by_effect(splits, units)])


def bottleneck(splits: list[Row], units: str) -> str:
    """What takes most of the plant's temperature difference, and where it takes most."""
    totals = {key: sum(row.get(key, 0.0) for row in splits) for key in plant_plots.PARTS}
    key, whole = max(totals, key=totals.__getitem__), sum(row["total_K"] for row in splits)
    text = (
        f"The bottleneck is {plant_plots.PARTS[key][0]}: it takes {amount(key, totals[key], units)} of the "
        f"{amount(key, whole, units)} across the {'effects' if len(splits) > 1 else 'effect'}"
    )
    worst = max(splits, key=lambda row: row.get(key, 0.0))
    return text + (
        f", most in effect {worst['effect']} ({amount(key, worst[key], units)})." if len(splits) > 1 else "."
    )


def _composites(result: Result, units: str) -> Section:
    caption = (
        "Every transfer of heat in the plant, summed by temperature: once as it is given and once as it is taken. "
        "The gap between the curves is the driving force. A wide gap marks a user that a later vapour could serve."
    )
    return Section("Composite curves", [Figure(plant_plots.composite_plot(result, units), caption)])


def _profiles(result: Result, units: str) -> Section:
    if not result.tubes:
        return Section("Down the tubes", ["Every effect's U is given, so the tubes are not modelled."])
    caption = "One tube of each effect that has the film model. The Brix at the top includes any recirculated product."
    return Section("Down the tubes", [Figure(plant_plots.profiles_plot(result, units), caption)])


def limits_table(limits: list[Row], units: str) -> Table:
    cells = []
    for row in limits:
        shown = limit_column(row["unit"], units)
        values = shown.convert(row["value"]), row["sense"], shown.convert(row["limit"]), row["margin"] * shown.factor
        cells.append([limit_name(row["name"]), row["where"], *values, shown.unit, row["met"]])
    headings = ("Limit", "Where", "Value", "Must be", "Bound", "Margin", "Unit", "Met")
    broken = [place for place, row in enumerate(limits) if not row["met"]]
    return Table([(heading, "") for heading in headings], cells, alarming=broken)


def limit_name(name: str) -> str:
    return "Minimum wetting" if name == "wetting_factor" else name.replace("_", " ").capitalize()


def limits_section(result: Result, units: str) -> Section:
    limits = result.table_rows("limits")
    broken = sum(not row["met"] for row in limits)
    text = (
        f"Limits broken: {broken} of {len(limits)}. A negative margin marks each." if broken else "Every limit is met."
    )
    return Section("Margins to the limits", [text if limits else "No limit applies.", limits_table(limits, units)])


def _energy(result: Result, units: str) -> Section:
    error = max(result.summary["mass_balance_error"], result.summary["energy_balance_error"])
    text = (
        f"Enthalpy counts from liquid water at {amount('_C', 0, units)}. Cooling water and other juices count by what "
        f"they gain. The balances of mass and energy close to {max(error, 1e-12):.0e} or better."
    )
    return Section("Energy account", [text, listed(result.table_rows("energy"), units, bar="heat_kW")])


def _vapours(result: Result, units: str) -> Section:
    rows = [row | {"vapour": vapour_name(row["vapour"])} for row in result.table_rows("vapours")]
    return Section("Users of each vapour", [listed(rows, units, bar="heat_kW")])


def _exergy(result: Result, units: str) -> Section:
    rows = sorted(result.table_rows("exergy"), key=lambda row: -row["destroyed_kW"])
    total = sum(row["destroyed_kW"] for row in rows)
    shown = [row for row in rows if row["destroyed_kW"] >= _LEAST_EXERGY * total]
    if rest := rows[len(shown) :]:
        shown.append({"unit": "All other units", "destroyed_kW": sum(row["destroyed_kW"] for row in rest)})
    text = (
        f"The plant destroys {amount('heat_kW', total, units)} of the work that its heat could have done, with the "
        f"surroundings at {amount('_C', 25, units)}."
    )
    shares = [row | {"percent": 100 * row["destroyed_kW"] / total} for row in shown]
    return Section("Exergy", [text, listed(shares, units, bar="destroyed_kW")])


def _cost_rows(result: Result) -> list[Row]:
    return [row | {"item": cost_item(row["item"])} for row in result.table_rows("costs")]


def costs_section(title: str, result: Result, units: str) -> Section:
    if "annual_cost" not in result.summary:
        return Section(title, ["The case has no prices. Add an [economics] table to see the costs."])
    tables = []
    for rows, name, key in (
        (_cost_rows(result), "item", "annual_cost"),
        (result.table_rows("capital"), "unit", "capital_cost"),
    ):
        table = listed(rows, units, (name, key), bar=key, stressed=[len(rows)])
        table.cells.append(["Total", result.summary[key]])
        tables.append(table)
    return Section(title, tables)


def _streams(result: Result, units: str) -> Table:
    order = ("juice", "vapour", "condensate", "cooling water")
    rows = sorted(result.table_rows("streams"), key=lambda row: order.index(row["kind"]))
    ends: list[dict[str, Any]] = [row | {"from": row["source"] or "–", "to": row["destination"] or "–"} for row in rows]
    keys = ("stream", "from", "to", "flow_kg_h", "brix", "temperature_C", "pressure_kPa", "enthalpy_kJ_kg")
    return listed(ends, units, keys)


def _spread(spread: Spread | None, units: str) -> Section:
    if spread is None:
        return Section("", [])
    keys = ("correlation", "status", spread.quantity, "change_percent", "steam_kg_h", "annual_cost")
    chosen = [place for place, row in enumerate(spread.rows) if row["correlation"] == spread.chosen]
    text = f"The same plant under each heat-transfer correlation; this report uses {spread.chosen}."
    reasons = [f"No solution under {row['correlation']}: {row['reason']}" for row in spread.rows if row["reason"]]
    table = listed(spread.rows, units, keys, stressed=chosen)
    return Section("Spread between correlations", [f"{text} {spread_sentence(spread, units) or ''}", table, *reasons])
