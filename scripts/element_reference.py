"""Fills the generated blocks of docs/elements.md from the plugins that GStreamer finds.

A block runs from `<!-- generated: NAME -->` to `<!-- end -->`. NAME is an element, or `index` for
the table of all. The text between blocks is written by hand, and is kept.
"""

import re
import sys
from pathlib import Path

from inspection import PLUGINS, Element, Pad, Property, elements_of

PAGE = Path(__file__).resolve().parent.parent / "docs" / "elements.md"
BLOCK = re.compile(r"(<!-- generated: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)
TYPE_NAMES = {"integer": "int", "integer64": "int64", "unsigned integer": "uint"}


def table(heads: list[str], rows: list[list[str]]) -> str:
    def line(cells: list[str]) -> str:
        return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n"

    return line(heads) + "|---" * len(heads) + "|\n" + "".join(map(line, rows))


def short(text: str) -> str:
    return re.sub("2147483647(/1)?", "max", text).replace("4294967295", "0xFFFFFFFF")


def pad_row(pad: Pad, raw_video: str) -> list[str]:
    kind = ("input" if pad.is_input else "output") + (", on request" if pad.on_request else "")
    caps = ("raw video" if text == raw_video else f"`{short(text)}`" for text in pad.caps)
    return [f"`{pad.name}`", kind, "<br>".join(caps)]


def property_row(spec: Property) -> list[str]:
    kind = TYPE_NAMES.get(spec.type, spec.type)
    if spec.range:
        kind += ", " + short(" to ".join(spec.range))
    live = "control" if "controllable" in spec.flags else "yes" if "PLAYING" in spec.flags else ""
    choices = (f"`{name}`: {meaning}" for name, meaning in spec.choices.items())
    return [f"`{spec.name}`", kind, "none" if spec.default == "null" else f"`{spec.default}`", live,
            "<br>".join([spec.blurb, *choices])]


def element_block(element: Element, raw_video: str) -> str:
    pads = sorted(element.pads, key=lambda pad: (not pad.is_input, pad.name not in ("sink", "src"),
                                                 pad.name))
    parts = [table(["Pad", "Kind", "Caps"], [pad_row(pad, raw_video) for pad in pads])]
    if element.properties:
        parts.append(table(["Property", "Type", "Default", "Live", "Meaning"],
                           list(map(property_row, element.properties))))
    return "\n".join(parts)


def index_block(elements: list[Element], raw_video: str) -> str:
    rows = [[f"[`{element.name}`](#{element.name})", element.details["Description"],
             element.details["Klass"], element.details["Rank"]] for element in elements]
    return (table(["Element", "Job", "Class", "Rank"], rows)
            + f'\n"Raw video" stands for `{short(raw_video)}`.\n')


def filled(page: str, elements: list[Element]) -> str:
    """Raises LookupError unless the page has one block for each element, and no other."""
    tracker, = (element for element in elements if element.name == "faptrack")
    raw_video = next(pad.caps[0] for pad in tracker.pads if pad.is_input)
    blocks = {element.name: element_block(element, raw_video) for element in elements}
    blocks["index"] = index_block(sorted(elements), raw_video)
    if odd := blocks.keys() ^ {block[2] for block in BLOCK.finditer(page)}:
        raise LookupError(f"{', '.join(sorted(odd))}: not in both {PAGE.name} and the plugins")
    # Markdown ends a table only at an empty line.
    return BLOCK.sub(lambda block: f"{block[1]}\n{blocks[block[2]]}\n{block[3]}", page)


def main() -> None:
    elements = []
    for plugin in PLUGINS:
        elements += elements_of(plugin) or sys.exit(f"the plugin {plugin} is not found")
    try:
        PAGE.write_text(filled(PAGE.read_text("utf-8"), elements), "utf-8")
    except LookupError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
