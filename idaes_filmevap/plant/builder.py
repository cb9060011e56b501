"""Building a station: its units, and the juice's way through them. The steam's way is in ``steam_wiring``."""

from pyomo.environ import TransformationFactory, Var

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.phrases import labels
from idaes_filmevap.plant.economics import add_costs, add_utilities
from idaes_filmevap.plant.station import JUICE, VAPOUR, Outlet, Station
from idaes_filmevap.plant.steam_wiring import wire_steam
from idaes_filmevap.property_packages import si
from idaes_filmevap.unit_models import FallingFilmEvaporator, JuiceFlash, JuiceHeater

# kg/s. A flow that the equations make exactly zero must not sit on its bound.
_BELOW_ZERO = -1e-6


def wire(case: Case) -> Station:
    """The whole structure of the plant. It holds none of the case's numbers yet."""
    station = Station(case)
    _add_effects(station)
    flash_vapour = _wire_juice(station)
    wire_steam(station, flash_vapour)
    add_utilities(station)
    if case.economics:
        add_costs(station)
    TransformationFactory("network.expand_arcs").apply_to(station.model)
    for flow in utility_flows(station):
        flow.setlb(_BELOW_ZERO)
    return station


def utility_flows(station: Station) -> list:
    """Every flow of water, steam and power."""
    flows = [state.flow_mass for link in station.links if link.outlet.kind != JUICE for state in link.states]
    return [*flows, station.fs.live_steam, station.fs.electricity]


def _add_effects(station: Station) -> None:
    case, fs = station.case, station.fs
    for n, effect in enumerate(case.effects, 1):
        unit = FallingFilmEvaporator(
            **station.packages,
            **{key: getattr(case.model, key) for key in type(case.model).model_fields},
            has_film_model=effect.u is None,
            has_given_elevation=effect.boiling_point_elevation is not None,
        )
        station.effects.append(station.add(f"effect_{n}", f"Effect {n}", "effect", unit))
        if effect.u is None and effect.given("wetting_rate", "wetting_factor"):
            by_factor = effect.wetting_factor is not None
            unit.held_wetting = Var(units=si.NONE if by_factor else si.KG_MS, doc="The least wetting to hold")
            unit.hold_wetting_rate(unit.held_wetting * (unit.minimum_wetting_rate[0] if by_factor else 1))
    if case.plant.equal_areas and len(station.effects) > 1:
        later = range(2, len(station.effects) + 1)
        fs.area_excess = Var(later, initialize=0.0, units=si.M2, doc="Each area less the first. Free it to split")

        @fs.Constraint(later)
        def equal_area_eqn(b: object, n: int) -> object:
            return station.effects[n - 1].area == station.effects[0].area + fs.area_excess[n]


def _wire_juice(station: Station) -> Outlet | None:
    """Returns the vapour of the product's flash."""
    juice = _through_heaters(station, station.supply("feed", JUICE, 0, "Feed", "Feed"))
    if station.case.is_parallel:
        juice = _through_parallel_effects(station, juice)
    else:
        for n in station.case.path:
            juice = _through_effect(station, n, juice)
    vapour = None
    if station.case.has_product_flash:
        flash = station.add("product_flash", "Product flash", "flash", JuiceFlash(**station.packages))
        station.connect(juice, flash.inlet)
        juice = juice._replace(port=flash.concentrate)
        vapour = Outlet(flash.vapor, VAPOUR, len(station.effects), "Vapour of the product flash")
    station.product = juice.state
    station.release(juice._replace(name="Product"), "Product")
    # On-demand properties must exist before the model is compiled.
    station.product.mass_frac_comp  # noqa: B018
    return vapour


def _through_heaters(station: Station, feed: Outlet) -> Outlet:
    for n, (label, table) in enumerate(zip(labels(station.case, "heater"), station.case.heater, strict=True), 1):
        heater = station.add(f"heater_{n}", label, "heater", JuiceHeater(**station.packages))
        station.heaters.append(heater)
        if table.area is not None:
            heater.add_surface()
        heated = Outlet(heater.outlet, JUICE, 0, f"Juice from {label}")
        if table.flow is None:
            station.connect(feed, heater.inlet)
            feed = heated
        else:
            station.connect(station.supply(f"other_juice_{n}", JUICE, 0, f"Juice to {label}", label), heater.inlet)
            station.release(heated, label)
    return feed


def _through_effect(station: Station, n: int, juice: Outlet) -> Outlet:
    effect = station.effects[n - 1]
    station.connect(juice, effect.inlet)
    return Outlet(effect.concentrate, JUICE, n, f"Juice from Effect {n}")


def _through_parallel_effects(station: Station, feed: Outlet) -> Outlet:
    """The feed divides so that every effect gives the same Brix."""
    numbers = station.case.path
    feeds = station.split(
        "feed_splitter", "Feed splitter", feed, {f"effect_{n}": f"Feed of Effect {n}" for n in numbers}
    )
    products = [_through_effect(station, n, feeds[f"effect_{n}"]) for n in numbers]
    first, *others = (product.state.mass_frac_comp["solids"] for product in products)
    for n, solids in enumerate(others, 2):
        station.require(f"same_brix_{n}", solids == first)
    return station.mix("product_mixer", "Product mixer", products, "Mixed juice")
