"""``filmevap film``: one point of a boiling film."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from idaes_filmevap.cli import common
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import quantities

if TYPE_CHECKING:
    from idaes_filmevap.correlations.juices import Juice

_HEAT_FLUX = quantities.Kind("heat flux", "W/m2", "10 kW/m2")


def _reader(parse: Callable[[str], float]) -> Callable[[click.Context, click.Parameter, Any], float | None]:
    """An option's callback, which puts the option's name before any complaint."""

    def read(context: click.Context, option: click.Parameter, text: str | None) -> float | None:
        try:
            return None if text is None else parse(text)
        except CaseError as error:
            raise CaseError(f"{option.opts[0]}: {error}") from None

    return read


def _quantity(*names: str, kind: quantities.Kind, help: str, required: bool = False) -> Callable[[Any], Any]:
    read = _reader(lambda text: quantities.parse_quantity(text, kind))
    return click.option(*names, metavar=f"'{kind.example}'", callback=read, required=required, help=help)


def _percent(name: str, *, help: str, required: bool = False) -> Callable[[Any], Any]:
    read = _reader(quantities.parse_percent)
    return click.option(name, metavar="NUMBER", callback=read, required=required, help=help)


@click.command("film")
@click.option("--fluid", required=True, help="sugar, apple, a registered fluid, or a case file whose fluid to take.")
@_percent("--brix", required=True, help="Dissolved solids, per cent by mass.")
@_percent("--purity", help="Sugar only. Default 100.")
@_quantity("--temperature", kind=quantities.TEMPERATURE, required=True, help="Of the boiling film.")
@_quantity("--wetting-rate", kind=quantities.WETTING_RATE, required=True, help="Flow per wetted perimeter.")
@_quantity("--diameter", kind=quantities.LENGTH, required=True, help="Inside the tube.")
@_quantity(
    "--vapour-velocity",
    "--vapor-velocity",
    "vapor_velocity",
    kind=quantities.VELOCITY,
    required=True,
    help="Over the whole tube section.",
)
@_quantity("--heat-flux", kind=_HEAT_FLUX, help="For the bubble margin. Default 10 kW/m2.")
@_quantity("--surface-tension", kind=quantities.SURFACE_TENSION, help="In place of the fluid's own.")
@_quantity("--contact-angle", kind=quantities.ANGLE, help="For the minimum wetting rate. Default 40 deg.")
@click.option(
    "--additive",
    metavar="NAME",
    help="sodium_lauryl_sulfate or sodium_alkane_sulfonate: its surface tension and contact angle.",
)
@click.option(
    "--heat-transfer", metavar="NAME", help="intermittency (default), nusselt, chun_seban, prost or rolling_layers."
)
@click.option("--friction", metavar="NAME", help="petrenko (default), dry_wall or wallis.")
@click.option("--thickness", metavar="NAME", help="ardashev, pryadko, nusselt or intermittency. Default: the fluid's.")
@click.option("--plot", metavar="FILE", help="Draw the profiles across the film: .png, .svg or .pdf.")
@common.json_option
def command(
    fluid: str, purity: float | None, additive: str | None, plot: str | None, as_json: bool, **options: Any
) -> None:
    """Work out one point of a boiling film.

    The pressure is that at which the juice boils at the given temperature.
    """
    from idaes_filmevap.report.terminal.film import plot_film, print_film
    from idaes_filmevap.studies.film_point import film_point

    given = {name: value for name, value in options.items() if value is not None}
    if additive is not None:
        given = _additive_values(additive) | given
    point = film_point(_juice(fluid, purity, given.pop("surface_tension", None)), **given)
    if plot is not None:
        plot_film(point, plot)
    if as_json:
        common.print_json(point.to_dict())
    else:
        print_film(point)


def _additive_values(name: str) -> dict[str, float]:
    from idaes_filmevap.correlations.surfactants import ADDITIVES

    if name not in ADDITIVES:
        raise CaseError(f"--additive: there is no additive {name!r}; choose from {', '.join(ADDITIVES)}")
    return {
        "surface_tension": ADDITIVES[name].surface_tension,
        "contact_angle": ADDITIVES[name].contact_angle,
    }


def _juice(fluid: str, purity: float | None, surface_tension: float | None) -> "Juice":
    from idaes_filmevap.correlations import fluids

    if fluid.lower().endswith(".toml"):
        from idaes_filmevap.case.files import load_case

        juice = load_case(fluid).juice
    elif fluids.fluid_name(fluid) == fluids.CUSTOM:
        raise CaseError("--fluid: for a custom fluid, give the case file that describes it")
    else:
        juice = fluids.fluid_class(fluid)()
    if purity is not None and juice.purity_percent() is None:
        raise CaseError("--purity is for sugar only; drop it, or use --fluid sugar")
    changes = {"purity": purity, "given_surface_tension": surface_tension}
    juice = replace(juice, **{key: value for key, value in changes.items() if value is not None})  # type: ignore[arg-type]
    fluids.check_fluid(juice)
    return juice
