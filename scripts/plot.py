"""Draws curves as an SVG picture."""

import math
from html import escape

Curve = list[tuple[float, float]]
COLOURS = ("#000000", "#0072b2", "#e69f00", "#009e73", "#d55e00")  # apart for the colour-blind too
WIDTH, HEIGHT = 760, 440
LEFT, RIGHT, TOP, BOTTOM = 70, 550, 40, 385


class Axis:
    """A log scale over `values`, from the pixel `start` to the pixel `end`."""

    def __init__(self, values: list[float], start: int, end: int) -> None:
        self.low, self.high = min(values) / 1.1, max(values) * 1.1
        self.start, self.end = start, end

    def pixel(self, value: float) -> float:
        share = math.log(value / self.low) / math.log(self.high / self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self) -> list[float]:
        rounds = (digit * 10.0 ** power for power in range(-2, 7) for digit in (1, 2, 3, 5))
        return [value for value in rounds if self.low <= value <= self.high]


class DecibelAxis(Axis):
    """A linear scale."""

    def __init__(self, values: list[float], start: int, end: int) -> None:
        super().__init__(values, start, end)
        self.low, self.high = min(values) - 1, max(values) + 1

    def pixel(self, value: float) -> float:
        return round(self.start + (value - self.low) / (self.high - self.low)
                     * (self.end - self.start), 1)

    def ticks(self) -> list[float]:
        return [value for value in range(0, 100, 2) if self.low <= value <= self.high]


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}">{escape(words)}</text>'


def pens(count: int, style: str = "") -> list[str]:
    return [f'fill="none" stroke="{COLOURS[index % len(COLOURS)]}" stroke-width="2"{style}'
            for index in range(count)]


def svg(curves: dict[str, Curve], styles: list[str], y_scale: type[Axis],
        title: str, x_name: str, y_name: str) -> str:
    xs = Axis([x for curve in curves.values() for x, _ in curve], LEFT, RIGHT)
    ys = y_scale([y for curve in curves.values() for _, y in curve], BOTTOM, TOP)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
             'font-family="sans-serif" font-size="13">',
             f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
             text((LEFT + RIGHT) / 2, TOP - 16, title),
             text((LEFT + RIGHT) / 2, BOTTOM + 40, x_name), text(LEFT - 8, TOP - 8, y_name, "end")]
    for tick in xs.ticks():
        parts += [f'<path d="M{xs.pixel(tick)} {TOP}V{BOTTOM}" stroke="#ddd"/>',
                  text(xs.pixel(tick), BOTTOM + 18, f"{tick:g}")]
    for tick in ys.ticks():
        parts += [f'<path d="M{LEFT} {ys.pixel(tick)}H{RIGHT}" stroke="#ddd"/>',
                  text(LEFT - 8, ys.pixel(tick) + 4, f"{tick:g}", "end")]
    for index, (name, curve) in enumerate(curves.items()):
        pen = styles[index]
        points = " ".join(f"{xs.pixel(x)},{ys.pixel(y)}" for x, y in curve)
        row = TOP + 12 + 22 * index
        parts += [f'<polyline points="{points}" {pen}/>',
                  f'<path d="M{RIGHT + 14} {row}h22" {pen}/>',
                  text(RIGHT + 42, row + 4, name, "start")]
    return "\n".join([*parts, "</svg>\n"])


def log_log_svg(curves: dict[str, Curve], title: str, x_name: str, y_name: str) -> str:
    return svg(curves, pens(len(curves)), Axis, title, x_name, y_name)


def quality_svg(solid: dict[str, Curve], dashed: dict[str, Curve], title: str, x_name: str) -> str:
    """PSNR over a log scale. Each dashed curve has the colour of the solid one in its place."""
    styles = pens(len(solid)) + pens(len(dashed), ' stroke-dasharray="5 4"')
    return svg(solid | dashed, styles, DecibelAxis, title, x_name, "dB")
