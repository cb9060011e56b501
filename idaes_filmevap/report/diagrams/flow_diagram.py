"""The plant as a flow diagram: headers in rows from the hottest down, and under each row what it heats."""

from collections import defaultdict

from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.flash import FlashPart
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.plant.equipment.recompression import MachinePart
from idaes_filmevap.report.columns import Display
from idaes_filmevap.report.diagrams.drawing import Box, Drawing, card_height, card_width, rectangle
from idaes_filmevap.report.diagrams.flow_labels import FlowLabels
from idaes_filmevap.report.diagrams.layout import Net, Node, Pin, lay_out
from idaes_filmevap.report.palette import INK, JUICE, POWER, STEAM, WATER, tint
from idaes_filmevap.results.result import Result

_BUNDLE = 36
"""The width of the tube bundle that is drawn in each body."""
_PIN_GAP = 11
_COLOURS = {"body": INK, "feed": JUICE, "product": JUICE, "machine": POWER, "flash": WATER, "condenser": WATER}
# Each stage has a row for its flash drums, one for its headers, and one for what those heat.
_ROWS_IN_STAGE = 3
_STRAIGHT, _LOOSE = 10.0, 0.2


def flow_diagram(result: Result, display: Display) -> Drawing:
    """Draw a solved plant."""
    return _Diagram(result, display).draw()


class _Diagram:
    def __init__(self, result: Result, display: Display) -> None:
        self.network, say = result.case.network, FlowLabels(result, display)
        self.lines = {part: lines for part in self.network.parts if (lines := say.card(part))}
        rows = self._rows({row["name"]: row["temperature_C"] for row in result.table_rows("headers")})
        self.nodes = {part: self._node(part, rows[part]) for part in self.lines}
        widest = max(self.nodes[body].width for body in self.network.bodies)
        for body in self.network.bodies:  # so that juice and vapour can both run straight down
            self.nodes[body].width = widest
        self.nets: dict[tuple[Part, str], Net] = {}
        self._inlets: dict[tuple[Part, str], int] = defaultdict(int)
        self._join_vapours()
        self._join_juice_and_water()

    def _rows(self, temperatures: dict[str, float]) -> dict[Part, int]:
        """A header stands below those whose heat it gets, and never above a hotter one."""
        network = self.network
        stages: dict[str, int] = {}
        for name in sorted(network.headers, key=lambda name: -temperatures[name]):
            above = [stages[hot] + 1 for part in network.givers[name] for hot, _ in part.falls() if hot in stages]
            stages[name] = max([*above, *stages.values()], default=0)
        rows: dict[Part, int] = {header: _ROWS_IN_STAGE * stages[name] for name, header in network.headers.items()}
        for part in self.lines.keys() - rows.keys():
            if part.draws or part.delivers:
                rows[part] = rows[network.headers[part.draws or part.delivers or ""]] + (1 if part.draws else -1)
        for part in network.feeds:
            takers = [each for each in self.lines if part in network.juice.sources_of(each) and each in rows]
            rows[part] = min((rows[each] for each in takers), default=1) - 1
        product = network.part("product")
        rows[product] = max(rows[source] for source in network.juice.sources_of(product)) + _ROWS_IN_STAGE
        return rows

    def _node(self, part: Part, row: int) -> Node:
        lines, is_body = self.lines[part], isinstance(part, BodyPart)
        pins = len(part.givers) if isinstance(part, HeaderPart) else len(self.network.juice.sources_of(part)) + 2
        pins += len(part.sources) if isinstance(part, FlashPart) else len(self.network.joining(part))
        width = max(card_width(lines) + _BUNDLE * is_body, 2 * _PIN_GAP * pins + 20)
        # Juice keeps to the left of the main line, and users to the right.
        side = (
            0
            if part.is_main or isinstance(part, HeaderPart)
            else -1
            if part.gives_juice or part.role == "product"
            else 1
        )
        return Node(row, round(width), card_height(lines), order=150.0 * side + 0.01 * self.network.parts.index(part))

    def _pin(self, part: Part, colour: str, is_inlet: bool) -> Pin:
        """Juice has the left of a card, and vapour a body's bundle or another card's middle. Each inlet has its own."""
        node, kind = self.nodes[part], STEAM if colour == POWER else colour
        taken = self._inlets[part, kind] if is_inlet else 0
        self._inlets[part, kind] += is_inlet
        if kind == JUICE:
            return Pin(node, 14 + _PIN_GAP * taken)
        if isinstance(part, BodyPart):
            return Pin(node, node.width - _BUNDLE / 2 - 3 - _PIN_GAP * taken if kind == STEAM else node.width - 7)
        if kind == WATER:
            return Pin(node, 12 + _PIN_GAP * taken if is_inlet else node.width - 12)
        return Pin(node, node.width // 2 + _PIN_GAP * taken)

    def _join(self, source: Part, target: Part, colour: str, weight: float) -> None:
        net = self.nets.setdefault((source, colour), Net(colour, self._pin(source, colour, is_inlet=False)))
        net.targets.append((self._pin(target, colour, is_inlet=True), weight))

    def _join_vapours(self) -> None:
        for header in self.network.headers.values():
            for part in header.takers:
                self._join(header, part, STEAM, _STRAIGHT if part.is_main else _LOOSE)
            for part in (part for part in header.givers if part in self.nodes):
                colour = POWER if isinstance(part, MachinePart) else STEAM
                self._join(part, header, colour, _STRAIGHT if part in header.makers and colour == STEAM else _LOOSE)
        for machine in self.network.machines:
            if machine.joins:
                self._join(machine, self.network.part(machine.joins), POWER, _LOOSE)

    def _join_juice_and_water(self) -> None:
        for part in self.nodes:
            for source in self.network.juice.sources_of(part):
                self._join(source, part, JUICE, 1.0 if part.is_main and source.is_main else _LOOSE)
            for source in part.sources if isinstance(part, FlashPart) else []:
                self._join(source, part, WATER, _LOOSE)

    def draw(self) -> Drawing:
        canvas = Drawing("Flow diagram of the plant")
        lay_out(list(self.nodes.values()), list(self.nets.values()), canvas)
        for part, node in self.nodes.items():
            colour = JUICE if part.role == "heater" and part.gives_juice else _COLOURS.get(part.role, STEAM)
            box = canvas.card(node.left, node.top, node.width, self.lines[part], colour)
            if isinstance(part, BodyPart):
                _draw_bundle(canvas, box)
        return canvas


def _draw_bundle(canvas: Drawing, body: Box) -> None:
    left, top, foot = body.right - _BUNDLE / 2 - 16, body.top + 7, body.bottom - 7
    canvas.marks.append((rectangle(left, top, left + 26, foot), tint(STEAM, 0.3)))
    tubes = (rectangle(x, top, x + 2, foot) for x in (left + 3 + 6 * place for place in range(4)))
    canvas.marks.append(("".join(tubes), JUICE))
