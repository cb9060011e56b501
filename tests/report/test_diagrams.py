"""The geometry of the two diagrams, and the heat that the Sankey diagram and the composite curves show."""

from itertools import combinations, groupby, pairwise

import numpy as np
import pytest
from matplotlib.path import Path
from report_plants import NETWORKS, PLANTS, solved

from idaes_filmevap.report.columns import Display
from idaes_filmevap.report.diagrams.drawing import Box, Drawing, shortened, text_width
from idaes_filmevap.report.diagrams.flow_diagram import flow_diagram
from idaes_filmevap.report.diagrams.heat_flows import Segment, composite, composite_curves, heat_cascade
from idaes_filmevap.report.diagrams.sankey import sankey_diagram

every_chain = pytest.mark.parametrize("name", [*PLANTS, "apple_tvr"])
every_plant = pytest.mark.parametrize("name", [*PLANTS, "apple_tvr", *NETWORKS])
both_units = pytest.mark.parametrize("units", ["metric", "us"])


def meet(a, b):
    return a.left < b.right - 0.01 and b.left < a.right - 0.01 and a.top < b.bottom - 0.01 and b.top < a.bottom - 0.01


def holds(outer, inner):
    return all(np.subtract(inner, outer) * [1, 1, -1, -1] > -0.01)


def runs(drawing):
    return [Box(*np.min(run, axis=0), *np.max(run, axis=0)) for pipe in drawing.pipes for run in pairwise(pipe.points)]


@every_plant
@both_units
@pytest.mark.parametrize("draw", [flow_diagram, sankey_diagram])
def test_no_label_meets_another_or_leaves_the_frame(draw, name, units):
    drawing = draw(solved(name), Display(units))
    assert [(a.text, b.text) for a, b in combinations(drawing.labels, 2) if meet(a.box, b.box)] == []
    assert all(holds(drawing.frame, label.box) for label in drawing.labels)


@every_plant
@both_units
def test_cards_and_pipes_keep_clear(name, units):
    drawing = flow_diagram(solved(name), Display(units))
    cards, labels = [card.box for card in drawing.cards], [label.box for label in drawing.labels]
    assert not any(meet(a, b) for a, b in combinations(cards, 2))
    assert all(holds(card, label) for card in cards for label in labels if meet(card, label))
    assert all(run.left == run.right or run.top == run.bottom for run in runs(drawing))
    assert not any(meet(run, box) for run in runs(drawing) for box in cards + labels)


@every_plant
def test_the_flow_diagram_names_every_effect_and_user_with_its_flow(name):
    result = solved(name)
    text = " | ".join(label.text for label in flow_diagram(result, Display()).labels)
    for row in result.table_rows("effects"):
        assert f"Vapour {row['vapour_kg_h']:,.0f} kg/h" in text
        assert f"{row['brix_out']:.1f} Brix" in text
    assert all(user.split(" (")[0].lower() in text.lower() for user in result.vapours["user"])


@every_plant
def test_no_two_pipes_of_different_kinds_run_along_each_other(name):
    pieces = [
        (pipe.colour, run)
        for pipe in flow_diagram(solved(name), Display()).pipes
        for run in runs(Drawing("", pipes=[pipe]))
    ]
    for (colour, a), (other, b) in combinations(pieces, 2):
        shared = min(a.right, b.right) - max(a.left, b.left), min(a.bottom, b.bottom) - max(a.top, b.top)
        assert colour == other or not (min(shared) > -2 and max(shared) > 2)


@every_chain
def test_the_sankey_trunk_is_as_wide_as_each_duty(name):
    result = solved(name)
    drawing = sankey_diagram(result, Display())
    trunk, *bars = (
        Path([tuple(map(float, corner.split())) for corner in outline[1:-1].split("L")])
        for outline, _ in [drawing.areas[-1], *drawing.marks[1::2]]
    )
    x = np.arange(-10, 300, 0.1)
    widths = [
        0.1 * trunk.contains_points(np.column_stack([x, 0 * x + bar.vertices[:, 1].mean()])).sum() for bar in bars
    ]
    duties = result.effects["duty_kW"].to_numpy()
    assert widths == pytest.approx(duties * max(widths) / duties.max(), abs=0.4)
    assert not any(meet(label.box, Box(*trunk.get_extents().extents)) for label in drawing.labels)


@every_plant
def test_the_heat_that_has_joined_and_left_is_each_effects_duty(name):
    flows, carried = heat_cascade(solved(name)), 0.0
    tolerance = 1e-5 * max(flow.heat for flow in flows)
    for is_duty, group in groupby(flows, lambda flow: flow.kind == "effect"):
        heat = sum(flow.heat for flow in group)
        if is_duty:
            # The last vapour of a shorter set passes the last bodies of the others.
            assert carried > heat if name == "three sets" and carried - heat > 1e4 else abs(carried - heat) < tolerance
        else:
            carried += heat
    assert carried == pytest.approx(0, abs=tolerance)


def test_a_composite_curve_adds_streams_where_their_temperatures_overlap():
    # 2 kW/K from 20 to 60 degC, 3 kW/K from 40 to 80 degC, and 50 kW of boiling at 60 degC.
    corners = composite([Segment(20, 60, 80), Segment(40, 80, 120), Segment(60, 60, 50)])
    assert list(dict.fromkeys(corners)) == [(0, 20), (40, 40), (140, 60), (190, 60), (250, 80)]


@every_plant
def test_the_hot_curve_lies_above_the_cold_and_holds_every_transfer(name):
    result = solved(name)
    hot, cold = map(np.transpose, composite_curves(result))
    others = result.vapours[~result.vapours["user"].str.contains("^Effect|^Body|^Valve|ompressor$")]["heat_kW"].sum()
    if not result.case.product.flash:
        assert hot[0][-1] == pytest.approx(result.effects["duty_kW"].sum() + others)
    assert cold[0][-1] == pytest.approx(hot[0][-1])
    heat = np.linspace(0, hot[0][-1], 997)[1:-1]
    assert (np.interp(heat, *hot) >= np.interp(heat, *cold) - 1e-9).all()


@pytest.mark.parametrize("text", ["W" * 900, "\u0301" * 900, "i" * 900, "蒸" * 90, "a\nb\x00c " * 50])
def test_a_long_name_is_shortened_to_one_line(text):
    short = shortened(text, 100)
    assert text_width(short) <= 100 and short.endswith("…") and short.isprintable()
