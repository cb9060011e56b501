"""Quantities and numbers. Conversion factors are from NIST Special Publication 811, appendix B."""

import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import quantities as q

KINDS = [kind for kind in vars(q).values() if isinstance(kind, q.Kind)]

SPELLINGS = [
    (q.MASS_FLOW, 10, "36 t/h|36tph|36 T/H|864 t/d|36000 kg/hr|36 000 kg/h|36 tonnes per hour"),
    (q.MASS_FLOW, 10, "36 т/ч|36 т/год|36000 кг/ч|36\u00a0t/h|36\u2009000\u202fkg/h|3.6e4 kg h-1|36 t·h⁻¹"),
    (q.MASS_FLOW, 0.1259979, "1000 lb/h|1 klb/h|1,000.0 lbs/hr|0.5 short tons/h|0.45359237 metric tons/h"),
    (q.TEMPERATURE, 373.15, "100 °C|100ºC|100℃|100 degC|100 deg C|100 C|100 c|100 °С|100° C"),
    (q.TEMPERATURE, 373.15, "100 degrees Celsius|212 degF|212 °F|212F|373.15 K|373,15 К"),
    (q.TEMPERATURE, 233.15, "−40 °C|-40 degF"),
    (q.TEMPERATURE_DIFFERENCE, 5, "5 K|5 degC|5 °C|9 degF"),
    (q.PRESSURE, 2e5, "2 bar|2 Bar|2 bara|2 bar(a)|2 bar abs|200 KPA|200 kPaa|0.2 MPa|2000 mbar"),
    (q.PRESSURE, 2e5, "2 бар|200 кПа"),
    (q.PRESSURE, 301325, "2 bar(g)|2 barg|2 bar g|2 BARG|200 kPa(g)|200 kPag|2 bar (gauge)|2 бар изб."),
    (q.PRESSURE, 41325, "-0.6 barg|−0,6 bar(g)|0.6 bar vacuum"),
    (q.PRESSURE, 6894.757, "1 psi|1 psia|1 PSIA"),
    (q.PRESSURE, 101325 + 6894.757, "1 psig"),
    (q.PRESSURE, 101325, "1 atm|760 torr|760 mmHg|760 mm Hg|760 мм рт. ст."),
    (q.PRESSURE, 101325 - 26 * 3386.389, '26 inHg vacuum|26 in Hg vac|26"Hg vac.|-26 inHg(g)|-26 inHgg'),
    (q.PRESSURE, 98066.5, "1 kgf/cm2|1 kg/cm²|1 кгс/см2|1 kg/cm2 a"),
    (q.PRESSURE, 101325 + 98066.5, "1 kg/cm2g|1 kgf/cm²(g)"),
    (q.PRESSURE, 1e-3, "1 mPa"),
    (q.LENGTH, 0.0015, "1,5 mm|1.500 mm|1.5MM|1,5 мм|.0015 м"),
    (q.LENGTH, 0.0508, '2 in|2"|2 inches'),
    (q.AREA, 1500.5, "1,500.5 m2|1.500,5 m²|1 500,5 m^2|1'500.5 m**2|1500.5 sq m"),
    (q.AREA, 0.09290304, "1 ft2|1 sq ft|1 sq. ft.|1 ft²"),
    (q.VOLUME, 2, "2 m3|2 m³|2000 L"),
    (q.TIME, 86400, "1 d|24 h|1440 min"),
    (q.POWER, 1.2e6, "1.2 MW|1200 kw|1,200,000 W|1.200.000 W|12,00,000 W|1.2e9 mW"),
    (q.VELOCITY, 3.048, "10 ft/s"),
    (q.HEAT_TRANSFER_COEFFICIENT, 2, "2 W/(m2*K)|2 W/m2K|2 W/m²·K|2 W/m2/K|2 W/m2°C|2 W m-2 K-1|2 Вт/(м2·К)"),
    (q.HEAT_TRANSFER_COEFFICIENT, 1.163, "1 kcal/(h*m2*degC)|1 kcal/hm2C|1 kcal/m2h°C"),
    (q.HEAT_TRANSFER_COEFFICIENT, 5.678263, "1 Btu/(h*ft2*degF)|1 Btu/h ft2 F|1 BTU/hr-ft2-°F"),
    (q.FOULING, 1e-4, "0.1 m2*K/kW|0.1 m2K/kW|1e-4 m²·K/W|0.1 (m2 K)/kW"),
    (q.FOULING, 0.1761102, "1 h*ft2*degF/Btu"),
    (q.CONDUCTIVITY, 16, "16 W/mK|16 W/(m*K)|16 W/m°C"),
    (q.WETTING_RATE, 0.3, "0.3 kg/ms|0.3 kg/(m·s)|0.3 kg/m/s|1080 kg/mh"),
    (q.SURFACE_TENSION, 0.065, "65 mN/m|65 dyn/cm"),
    (q.ANGLE, math.radians(40), "40 deg|40°|40 degrees"),
    (q.MOLAR_ENERGY, 110e3, "110 kJ/mol"),
    (q.PRICE_PER_MASS, 0.0132, "13.2 USD/t|$13.2/t|13.2 $/tonne"),
    (q.PRICE_PER_ENERGY, 1e-8, "0.036 USD/kWh|36 USD/MWh|10 USD/GJ"),
    (q.MONEY, 5e5, "500 kUSD|$500000|$500k|0.5 MUSD|USD 500 000"),
    (q.MASS_PER_MASS, 0.17, "170 kg/t|0.17 t/t|17 %"),
    (q.MASS_PER_ENERGY, 1e-7, "0.36 kg/kWh|360 g/kWh|0.1 kg/MJ"),
]  # fmt: skip


@pytest.mark.parametrize(("kind", "expected", "spellings"), SPELLINGS)
def test_trade_spellings(kind, expected, spellings):
    for text in spellings.split("|"):
        assert q.parse_quantity(text, kind) == pytest.approx(expected, rel=1e-6), text


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.name)
def test_example_survives_being_written_in_si(kind):
    value = q.parse_quantity(kind.example, kind)
    assert q.parse_quantity(f"{value!r} {kind.si_unit}", kind) == value
    number, unit = q.split_quantity(kind.example)
    assert q.from_si(value, unit, kind) == pytest.approx(number)


@pytest.mark.parametrize(
    ("value", "kind", "message"),
    [
        (200, q.MASS_FLOW, 'no unit.*"200 t/h"'),
        ("200", q.MASS_FLOW, "no unit"),
        (True, q.MASS_FLOW, "not a quantity"),
        ("t/h", q.MASS_FLOW, "not a number"),
        ("200 m3/h", q.MASS_FLOW, "wrong kind.*mass flow"),
        ("200 bags/h", q.MASS_FLOW, "not a known unit.*mass flow"),
        ("10-20 t/h", q.MASS_FLOW, "not a known unit"),
        ("10³ kg/h", q.MASS_FLOW, "not a known unit"),
        ("1½ in", q.LENGTH, "not a known unit"),
        ("1,500 kg/h", q.MASS_FLOW, r"ambiguous.*1500 or 1\.5"),
        ("1,5,0 kg/h", q.MASS_FLOW, "not a number"),
        ("20 tons/h", q.MASS_FLOW, "ambiguous"),
        ("2 mpa", q.PRESSURE, "MPa or mPa"),
        ("2 kg", q.PRESSURE, "pressure"),
        ("-0.6 bar", q.PRESSURE, "gauge"),
        ("-26 inHg vacuum", q.PRESSURE, "minus sign"),
        ("-300 degC", q.TEMPERATURE, "absolute zero"),
        ("100 °", q.TEMPERATURE, "temperature"),
        ("1e999 m", q.LENGTH, "too large"),
        ("1e308 MW", q.POWER, "too large"),
        ("1 m**9**9**9", q.LENGTH, "not a known unit"),
        pytest.param("9" * 10**6 + " m", q.LENGTH, r'9\.\.\." is not', id="long text"),
        pytest.param(10**5000, q.LENGTH, "too large", id="long integer"),
    ],
)
def test_refusals_name_the_cause(value, kind, message):
    with pytest.raises(CaseError, match=message):
        q.parse_quantity(value, kind)


def test_plain_numbers_percentages_and_fractions():
    assert [q.parse_number(value) for value in (2, 0.125, "0,125", " 1234,567 ")] == [
        2,
        0.125,
        0.125,
        1234.567,
    ]
    assert {q.parse_percent(value) for value in (15.5, "15.5", "15.5 %", "15,5 °Bx", "15.5 Brix")} == {15.5}
    assert {q.parse_fraction(value) for value in (0.02, "0,02", "2 %")} == {0.02}


@pytest.mark.parametrize("parse", [q.parse_number, q.parse_percent, q.parse_fraction])
@pytest.mark.parametrize("value", [True, math.nan, math.inf, "nan", "", "15 kg", [1], None])
def test_what_is_no_number_is_refused(parse, value):
    with pytest.raises(CaseError):
        parse(value)


PIECES = [*'0123456789.,-+e /*^()°²$%"', "m", "kg", "h", "bar", "g", "K", "W", "degF", "vacuum", "MW", "t"]


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join), st.sampled_from(KINDS))
def test_any_text_gives_a_finite_number_or_a_refusal(text, kind):
    with suppress(CaseError):
        assert math.isfinite(q.parse_quantity("1" + text, kind))
