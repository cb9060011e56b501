"""The steam's way through a station.

Each vapour passes its line, takes in flashed condensate, and divides among its users. What is left joins any
recompressed vapour, loses its vent, and heats the next effect. Only the parts that a case asks for are built.
"""

from typing import Any

from idaes.models.unit_models import Compressor, Heater, PressureChanger
from idaes.models.unit_models.pressure_changer import ThermodynamicAssumption
from pyomo.environ import Constraint, Var

from idaes_filmevap.case.phrases import labels
from idaes_filmevap.case.schema import LIVE_STEAM
from idaes_filmevap.correlations.maths import smooth_min
from idaes_filmevap.plant.station import CONDENSATE, COOLING_WATER, VAPOUR, Outlet, Station, state_of
from idaes_filmevap.property_packages import si
from idaes_filmevap.property_packages.si import unitless
from idaes_filmevap.unit_models import CondensateFlash, DirectContactCondenser, Thermocompressor, VacuumPump

MACHINE_LABELS = {"mvr": "Compressor", "thermocompressor": "Thermocompressor"}


def wire_steam(station: Station, product_flash_vapour: Outlet | None) -> None:
    """Connect every chest, heater, user and machine."""
    _SteamSide(station).wire(product_flash_vapour)


def _saturated(unit: Any, port: Any, line: str) -> None:
    state = state_of(port)
    unit.saturation_eqn = Constraint(expr=state.enth_mass == getattr(state, f"enth_mass_sat_{line}"))


class _SteamSide:
    def __init__(self, station: Station) -> None:
        self.station, self.case, self.fs = station, station.case, station.fs
        self.count = len(station.effects)
        self.condensates = {
            n: Outlet(effect.condensate, CONDENSATE, n - 1, f"Condensate of Effect {n}")
            for n, effect in enumerate(station.effects, 1)
        }
        self.takers: dict[int, dict[str, tuple[str, Any]]] = {level: {} for level in range(self.count + 1)}
        """For each vapour, the label and the inlet of each taker, by the name of its branch. A bleed has no inlet."""
        self.recompressed: dict[int, list[Outlet]] = {n: [] for n in self.condensates}
        self.flashed: dict[int, Outlet] = {}

    def wire(self, product_flash_vapour: Outlet | None) -> None:
        station = self.station
        self._add_users()
        self._add_mvr()
        self._add_thermocompressor()
        self._add_condensate_cascade()
        vapour = station.supply("steam", VAPOUR, LIVE_STEAM, "Live steam", "Live steam")
        _saturated(self.fs.steam, vapour.port, "vapor")
        for n, effect in enumerate(station.effects, 1):
            self._heat_effect(n, self._serve_users(n - 1, vapour, f"Effect {n}"))
            vapour = self._carry(n, Outlet(effect.vapor, VAPOUR, n, f"Vapour {n}"))
        self._condense(self._serve_users(self.count, vapour, "Condenser"), product_flash_vapour)
        self._control_recompression()

    def _add_users(self) -> None:
        station = self.station
        for n, effect in enumerate(self.case.effects, 1):
            if effect.bleed is not None:
                self.takers[n]["bleed"] = (f"Bleed {n}", None)
        for label, table, heater in zip(labels(self.case, "heater"), self.case.heater, station.heaters, strict=True):
            self._add_condensing_taker(table.vapour, label, heater.steam, heater.condensate)
        for n, (label, user) in enumerate(zip(labels(self.case, "user"), self.case.user, strict=True), 1):
            unit = station.add(f"user_{n}", label, "user", Heater(property_package=self.fs.water))
            station.users.append(unit)
            _saturated(unit, unit.outlet, "liquid")
            self._add_condensing_taker(user.vapour, label, unit.inlet, unit.outlet)

    def _add_condensing_taker(self, level: int, label: str, inlet: Any, outlet: Any) -> None:
        self.takers[level][inlet.parent_block().local_name] = (label, inlet)
        self.station.release(Outlet(outlet, CONDENSATE, level, f"Condensate of {label}"), "Condensate")

    def _add_mvr(self) -> None:
        if (table := self.case.mvr) is None:
            return
        station, n, label = self.station, table.to_effect, MACHINE_LABELS["mvr"]
        compressor = station.add("mvr", label, "compressor", Compressor(property_package=self.fs.water))
        self.takers[table.from_effect]["mvr"] = (label, compressor.inlet)
        streams = {"spray": "Spray water", "rest": f"Condensate of Effect {n}, less spray"}
        condensate = station.split("spray_splitter", "Spray splitter", self.condensates[n], streams)
        self.condensates[n] = condensate["rest"]
        inlets = [Outlet(compressor.outlet, VAPOUR, n - 1, "Compressed vapour"), condensate["spray"]]
        cooled = station.mix("desuperheater", "Desuperheater", inlets, "Desuperheated vapour")
        _saturated(self.fs.desuperheater, cooled.port, "vapor")
        self.recompressed[n].append(cooled)

    def _add_thermocompressor(self) -> None:
        if (table := self.case.thermocompressor) is None:
            return
        station, label, level = self.station, MACHINE_LABELS["thermocompressor"], table.to_effect - 1
        correlation = None if table.motive_ratio else table.correlation or "el_dessouky"
        ejector = Thermocompressor(steam_property_package=self.fs.water, correlation=correlation)
        station.add("thermocompressor", label, "thermocompressor", ejector)
        motive = station.supply("motive_steam", VAPOUR, level, "Motive steam", "Live steam")
        _saturated(self.fs.motive_steam, motive.port, "vapor")
        station.connect(motive, ejector.motive)
        self.takers[table.from_effect]["thermocompressor"] = (label, ejector.suction)
        self.recompressed[table.to_effect].append(Outlet(ejector.discharge, VAPOUR, level, "Ejector discharge"))

    def _add_condensate_cascade(self) -> None:
        """Each drum takes its effect's condensate and the previous drum's water, which are at one pressure."""
        station, plant = self.station, self.case.plant
        carried = None
        for n, condensate in self.condensates.items():
            if not (plant.condensate_flash and plant.condensate_flash_from <= n < self.count):
                station.release(condensate, "Condensate")
                continue
            if carried is not None:
                name, label = f"condensate_mixer_{n}", f"Condensate mixer {n}"
                condensate = station.mix(name, label, [condensate, carried], f"Water to Flash {n}")
            drum = station.add(
                f"flash_{n}", f"Flash {n}", "flash", CondensateFlash(steam_property_package=self.fs.water)
            )
            station.connect(condensate, drum.inlet)
            self.flashed[n] = Outlet(drum.vapor, VAPOUR, n, f"Vapour of Flash {n}")
            carried = Outlet(drum.liquid, CONDENSATE, n, f"Water from Flash {n}")
        if carried is not None:
            station.release(carried, "Condensate")

    def _carry(self, n: int, vapour: Outlet) -> Outlet:
        """From the body to where its users draw."""
        station = self.station
        if self.case.effects[n - 1].line_loss is not None:
            line = PressureChanger(
                property_package=self.fs.water, thermodynamic_assumption=ThermodynamicAssumption.adiabatic
            )
            station.add(f"line_{n}", f"Line {n}", "line", line)
            station.connect(vapour, line.inlet)
            line.temperature_loss = Var(initialize=1.0, units=si.K, doc="Fall of the saturation temperature")
            line.temperature_loss_eqn = Constraint(
                expr=state_of(line.outlet).temperature_sat == vapour.state.temperature_sat - line.temperature_loss
            )
            vapour = Outlet(line.outlet, VAPOUR, n, f"Vapour {n} after its line")
        if n in self.flashed:
            inlets, stream = [vapour, self.flashed[n]], f"Vapour {n} with flash"
            vapour = station.mix(f"flash_mixer_{n}", f"Flash mixer {n}", inlets, stream, level_pressures=True)
        return vapour

    def _serve_users(self, level: int, vapour: Outlet, next_label: str) -> Outlet:
        """Returns what is left for the next effect or the condenser."""
        station, takers = self.station, self.takers[level]
        station.vapours[level], users = vapour.state, {}
        vapour.state.temperature_sat  # noqa: B018 - builds it
        if takers:
            name = f"Vapour {level}" if level else "Live steam"
            streams = {branch: f"{name} to {label}" for branch, (label, _) in takers.items()}
            streams["onward"] = f"{name} to {next_label}"
            branches = station.split(f"header_{level}", f"{name} header", vapour, streams)
            for branch, (label, inlet) in takers.items():
                users[label] = branches[branch].state
                if inlet is None:
                    station.release(branches[branch]._replace(name=label), label)
                else:
                    station.connect(branches[branch], inlet)
            vapour = branches["onward"]
        station.vapour_users[level], station.onward[level] = users, vapour.state
        return vapour

    def _heat_effect(self, n: int, steam: Outlet) -> None:
        station = self.station
        if self.recompressed[n]:
            inlets, stream = [steam, *self.recompressed[n]], f"Steam for Effect {n}"
            steam = station.mix(f"chest_mixer_{n}", f"Chest mixer {n}", inlets, stream, level_pressures=True)
        if self.case.effects[n - 1].vent_loss is not None:
            streams = {"vent": f"Vent {n}", "chest": f"Steam condensed in Effect {n}"}
            branches = station.split(f"vent_{n}", f"Vent splitter {n}", steam, streams)
            station.release(branches["vent"], "Vents")
            steam = branches["chest"]
        station.connect(steam, station.effects[n - 1].steam)

    def _condense(self, vapour: Outlet, flash_vapour: Outlet | None) -> None:
        station, fs = self.station, self.fs
        if flash_vapour is not None and self.case.product.flash:
            inlets, stream = [vapour, flash_vapour], "Vapour to Condenser, with flash"
            vapour = station.mix("condenser_mixer", "Condenser mixer", inlets, stream, level_pressures=True)
        elif flash_vapour is not None:
            flash_vapour.state.temperature_sat  # noqa: B018 - builds it
            station.release(flash_vapour, "Product flash")
        if self.case.cooling_water_temperature is None:
            station.release(vapour, "Condenser")
            return
        station.add("condenser", "Condenser", "condenser", DirectContactCondenser(steam_property_package=fs.water))
        station.connect(vapour, fs.condenser.vapor)
        cooling = station.supply("cooling_water", COOLING_WATER, self.count, "Cooling water", "Condenser")
        station.connect(cooling, fs.condenser.water)
        station.release(Outlet(fs.condenser.outlet, COOLING_WATER, self.count, "Warm water"), "Condenser")
        station.add("vacuum_pump", "Vacuum pump", "pump", VacuumPump())
        station.require("vacuum", fs.vacuum_pump.pressure[0] == fs.condenser.vapor.pressure[0])

    def _control_recompression(self) -> None:
        """Left to itself, a machine fills the first chest, unless it runs out of vapour first."""
        for machine in self.case.recompressions.values():
            if machine.is_automatic:
                make_up, spare = (unitless(self.station.onward[n].flow_mass) for n in (LIVE_STEAM, machine.from_effect))
                last = machine.from_effect == self.count
                self.station.require("recompression", (smooth_min(make_up, spare, 1e-5) if last else make_up) == 0)
