"""What gst-inspect-1.0 says of the plugins and their elements."""

import os
import re
import subprocess
from typing import NamedTuple

PLUGINS = ("snhc", "snhcspeech")
INHERITED = ("name", "parent", "async-handling", "message-forward", "disable-passthrough")


class Pad(NamedTuple):
    name: str
    is_input: bool
    on_request: bool
    caps: list[str]  # a text for each structure


class Property(NamedTuple):
    name: str
    blurb: str
    flags: str
    type: str
    default: str
    range: tuple[str, ...]  # empty, or the least and the most
    choices: dict[str, str]  # of an enum: each value's meaning


class Element(NamedTuple):
    name: str
    details: dict[str, str]  # of the factory, such as "Klass"
    pads: list[Pad]
    properties: list[Property]


def inspect(name: str) -> str:
    """Empty if there is no such plugin or element."""
    result = subprocess.run(["gst-inspect-1.0", "--no-colors", name], capture_output=True,
                            encoding="utf-8", env=os.environ | {"LC_ALL": "C.UTF-8"})
    return result.stdout if result.returncode == 0 else ""


def section(report: str, title: str) -> str:
    found = re.search(rf"^{title}:\n((?:(?: .*)?\n)*)", report, re.MULTILINE)
    return found[1] if found else ""


def details_in(report: str, title: str) -> dict[str, str]:
    return dict(re.findall(r"^  (\S+(?: \S+)*)  +(.*)", section(report, title), re.MULTILINE))


def read_pad(text: str) -> Pad:
    heading, availability, _, *lines = filter(None, map(str.strip, text.splitlines()))
    caps: list[str] = []
    for line in lines:
        field, is_field, value = line.partition(": ")
        if is_field:
            caps[-1] += f", {field}=" + re.sub(r"\(\w+\)", "", value)
        else:
            caps.append(line)
    return Pad(heading.split("'")[1], heading.startswith("SINK"), "request" in availability, caps)


def read_property(text: str) -> Property:
    heading, flags, value, *_ = map(str.strip, text.splitlines())
    name, _, blurb = heading.partition(": ")
    limits = re.search(r"Range: +(\S+) - +(\S+)", value)
    return Property(name.strip(), blurb, flags.removeprefix("flags: "),
                    re.split(r'\.| "', value)[0].lower(),
                    re.sub(r'.*Default: +(-?\d+, )?', "", value).strip('"'),
                    limits.groups() if limits else (),
                    dict(re.findall(r"^ +\(-?\d+\): (\S+) +- (.*)", text, re.MULTILINE)))


def read_element(name: str) -> Element:
    report = inspect(name)

    def entries(title: str) -> list[str]:
        return re.split(r"^(?=  \S)", section(report, title), flags=re.MULTILINE)[1:]

    properties = [read_property(text) for text in entries("Element Properties")
                  if text.split(":")[0].strip() not in INHERITED]
    return Element(name, details_in(report, "Factory Details"),
                   list(map(read_pad, entries("Pad Templates"))), properties)


def elements_of(plugin: str) -> list[Element]:
    """None if the plugin is absent."""
    names = re.findall(r"^  ([a-z0-9]+): ", inspect(plugin), re.MULTILINE)
    return list(map(read_element, sorted(names)))
