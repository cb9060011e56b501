"""Whether a case's entries fit together, and say neither too much nor too little."""

from itertools import pairwise

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.overrides import MOST_IN_LIST
from idaes_filmevap.errors import CaseError

MOST_ELEMENTS_IN_PLANT = 600
GEOMETRY = ("inner_diameter", "wall_thickness", "length")


def check_specification(case: Case) -> None:
    """Raise CaseError, naming the keys to add or to drop."""
    _check_numbering(case)
    _check_tubes(case)
    _check_fluid(case)
    _check_recompression(case)
    _check_count(case)
    _check_balance_of_sizes(case)


def sized_effects(case: Case) -> list[int]:
    """The numbers of the effects whose size the case gives."""
    return [n for n, effect in enumerate(case.effects, 1) if effect.area or effect.tube_count]


def _check_numbering(case: Case) -> None:
    count = case.plant.effects
    if len(case.effect) > count:
        raise CaseError(
            f"there are {len(case.effect)} [[effect]] tables, but plant.effects is {count}; "
            "raise the one or drop the others"
        )
    if sorted(case.path) != list(range(1, count + 1)):
        raise CaseError(f"plant.feed_order: {case.path} must name each of the effects 1 to {count} once")
    for name in ("heater", "user"):
        if len(getattr(case, name)) > MOST_IN_LIST:
            raise CaseError(f"a case takes at most {MOST_IN_LIST} [[{name}]] tables")
        for n, table in enumerate(getattr(case, name), 1):
            if table.vapour > count:
                raise CaseError(f"{name}.{n}.vapour: there is no effect {table.vapour}; plant.effects is {count}")
    if count * case.model.elements > MOST_ELEMENTS_IN_PLANT:
        raise CaseError(f"model.elements times plant.effects may be {MOST_ELEMENTS_IN_PLANT} at most; lower it")


def _check_tubes(case: Case) -> None:
    for n, effect in enumerate(case.effects, 1):
        needed = GEOMETRY if effect.u is None else ("inner_diameter", "length") if effect.tube_count else ()
        if missing := [key for key in needed if getattr(effect, key) is None]:
            instead = "give the effect a u" if effect.u is None else "give its area in place of tube_count"
            raise CaseError(f"effect {n} lacks {', '.join(missing)}; add to [tubes] or to the effect, or {instead}")


def _check_fluid(case: Case) -> None:
    if case.feed.fluid != "sugar":
        keys = [f"limits.{key}" for key in case.limits.given("supersaturation", "inversion")]
        keys += ["feed.purity"] if case.feed.purity not in (None, 100) else []
        if keys:
            raise CaseError(f"{keys[0]} is for sugar only; drop it")
    if case.properties.surfactant_in_heaters:
        for n, heater in enumerate(case.heater, 1):
            if heater.u is not None and heater.juice_side_coefficient is None:
                raise CaseError(f"heater.{n}: properties.surfactant_in_heaters needs its juice_side_coefficient")
    if case.limits.cooling_water_approach is not None and case.cooling_water_temperature is None:
        raise CaseError("limits.cooling_water_approach needs condenser.water_temperature; add it")


def _check_recompression(case: Case) -> None:
    for name, machine in case.recompressions.items():
        if machine.from_effect > case.plant.effects:
            raise CaseError(f"{name}.from_effect: there is no effect {machine.from_effect}")
        if machine.to_effect > machine.from_effect:
            raise CaseError(f"{name}.to_effect must be {name}.from_effect or an earlier, hotter effect")
        starves_the_rest = name == "mvr" and machine.from_effect < case.plant.effects
        if machine.is_automatic and (machine.to_effect > 1 or starves_the_rest):
            raise CaseError(f"{name}: other effects need this vapour too; add {name}.flow or {name}.fraction")
    if sum(machine.is_automatic for machine in case.recompressions.values()) > 1:
        raise CaseError("mvr and thermocompressor cannot both fill the first chest; give one a flow or a fraction")


def _check_count(case: Case) -> None:
    """Of sizes, temperatures, flow and Brix, a plant of N effects takes exactly N + 3."""
    count, last = case.plant.effects, case.effects[-1]
    if last.given("vapour_temperature", "vapour_pressure") and case.condenser.given("temperature", "pressure"):
        raise CaseError(f"effect.{count}.vapour_temperature and [condenser] say the same thing; drop one")
    duty = {
        "feed.flow": case.feed.flow,
        "product.brix": case.product.brix,
        "steam.temperature (or pressure)": case.levels[0],
        "condenser.pressure (or temperature)": case.levels[-1],
    }
    left_out = [key for key, value in duty.items() if value is None]
    sizes = [f"effect.{n}.{'area' if case.effects[n - 1].area else 'tube_count'}" for n in sized_effects(case)]
    temperatures = [f"effect.{n}.vapour_temperature" for n in range(1, count) if case.levels[n] is not None]
    equal = case.plant.equal_areas and count > 1
    if equal and len(sizes) > 1:
        raise CaseError(f"too much is given: drop plant.equal_areas, or the sizes {', '.join(sizes)}")
    excess = len(sizes) + len(temperatures) + (count - 1) * equal - len(left_out) - (count - 1)
    if excess > 0:
        if equal and temperatures:
            advice = f"drop plant.equal_areas, or {', '.join(temperatures)}"
        elif temperatures:
            advice = f"drop {excess} of {', '.join(temperatures + sizes)}"
        else:
            advice = f"to rate these sizes, drop one of {', '.join(duty)}; to design, drop {', '.join(sizes)}"
        raise CaseError(f"too much is given: {advice}")
    if excess < 0:
        if len(sizes) == count or (equal and sizes):
            advice = f"rating solves for one thing only, so add {-excess} of {', '.join(left_out)}"
        else:
            design = left_out + ["plant.equal_areas = true (or each effect's vapour_temperature)"] * (
                -excess > len(left_out)
            )
            unsized = ", ".join(str(n) for n in range(1, count + 1) if n not in sized_effects(case))
            advice = f"to design, add {' and '.join(design)}; to rate, add tube_count or area to effect {unsized}"
        raise CaseError(f"too little is given: {advice}")
    if not any(case.levels):
        raise CaseError("no temperature is given; add steam.temperature or condenser.pressure")


def _check_balance_of_sizes(case: Case) -> None:
    """A run of sized effects between two given temperatures fixes its duty, and so the flow or the Brix."""
    sized = set(sized_effects(case))
    known = [n for n, level in enumerate(case.levels) if level is not None]
    if case.plant.equal_areas and case.plant.effects > 1:
        sized = set(range(1, case.plant.effects + 1)) if sized or len(known) > 2 else set()
    closed = [(hot + 1, cold) for hot, cold in pairwise(known) if sized >= set(range(hot + 1, cold + 1))]
    open_duties = [case.feed.flow, case.product.brix].count(None)
    if open_duties > 1:
        raise CaseError(
            "feed.flow and product.brix cannot both be solved for; add one, and drop a size or a temperature"
        )
    if len(closed) > open_duties and not case.plant.equal_areas:
        first, last = closed[-1]
        span = f"effect {first}" if first == last else f"effects {first} to {last}"
        raise CaseError(
            f"the size of {span} and the temperatures on both sides are all given; drop one, and add another"
        )
    if open_duties and not closed:
        raise CaseError("to solve for feed.flow or product.brix, give every effect's size, the steam and the condenser")
