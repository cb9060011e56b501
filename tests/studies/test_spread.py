import json
import tomllib

import pytest
from click.testing import CliRunner
from study_plants import DOUBLE, SINGLE

from idaes_filmevap.cli import filmevap
from idaes_filmevap.correlations.heat_transfer import NAMES
from idaes_filmevap.flowsheets import load_case, simulate
from idaes_filmevap.report.columns import Display
from idaes_filmevap.report.terminal.spread import print_spread
from idaes_filmevap.studies import correlation_spread
from idaes_filmevap.studies.outcome import solved_for

RATED = {"plant.effects": 1, "effect.1.area": "250 m2"}


def test_a_design_spreads_in_area_and_the_laminar_film_needs_most(tmp_path):
    (path := tmp_path / "plant.toml").write_text(DOUBLE)
    outcome = CliRunner().invoke(filmevap, ["run", str(path), "--set", "plant.effects=1", "--spread", "--json"])
    document = json.loads(outcome.stdout)
    spread = document["spread"]
    areas = {row["correlation"]: row[spread["quantity"]] for row in spread["correlations"]}
    assert list(areas) == list(NAMES)
    assert areas["intermittency"] == document["total_area_m2"]
    assert spread["highest"] == areas["nusselt"]
    assert spread["ratio"] == max(areas.values()) / min(areas.values()) > 1.2
    alone = simulate(load_case(path, {"plant.effects": 1, "model.heat_transfer": "prost"}))
    assert areas["prost"] == pytest.approx(alone.summary["total_area_m2"])


@pytest.mark.parametrize(
    ("left_out", "quantity"),
    [
        ("feed.flow", "feed_kg_h"),
        ("product.brix", "product_brix"),
        ("steam.temperature", "steam_pressure_kPa"),
        ("condenser.temperature", "condenser_pressure_kPa"),
    ],
)
def test_a_rating_spreads_in_what_it_solves_for(left_out, quantity):
    assert solved_for(load_case(tomllib.loads(DOUBLE), RATED | {left_out: None})) == quantity


def test_a_correlation_without_a_solution_is_a_row_with_its_reason(capsys):
    # Only the laminar film makes too little vapour for this bleed.
    case = load_case(tomllib.loads(DOUBLE), RATED | {"feed.flow": None, "effect.1.bleed": "20 t/h"})
    spread = correlation_spread(case)
    table = spread.table.set_index("correlation")
    assert list(table.index[table["status"] != "solved"]) == ["nusselt"]
    assert table.loc["nusselt", "feed_kg_h":].isna().all()
    assert spread.summary["lowest"] == table["feed_kg_h"].min()
    print_spread(spread, Display())
    printed = capsys.readouterr().out
    assert f"No solution under nusselt: {table.loc['nusselt', 'reason']}" in printed
    assert "Feed ranges from" in printed and "understates" in printed


def test_given_coefficients_have_no_spread_and_say_so():
    spread = correlation_spread(load_case(tomllib.loads(SINGLE)))
    assert spread.summary["ratio"] == pytest.approx(1)
    assert "u is given" in spread.warnings[0]
