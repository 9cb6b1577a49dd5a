"""Learns face/speech/lip_network_table.h, with which faplipsync tells visemes from sound."""

import argparse
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from speech_corpus import PACKAGES, RATE, write_corpus

Array = NDArray[Any]
Layers = list[tuple[Array, Array]]  # weights by input and output, and biases

ROOT = Path(__file__).resolve().parent.parent
SIZES = (280, 96, 64, 15)  # of SpeechFeatures, the hidden layers and VisemeWeights
HELD_OUT = ("de_words", "sphinx")  # speakers that only judge
COPIES = 8  # of each piece, each in another room and voice
EPOCHS = 10
BATCH = 512


def colouring(chance: np.random.Generator, hertz: Array, decibels: float) -> Array:
    """A smooth random frequency response."""
    knots = np.log([100, 250, 600, 1200, 2400, 4500, 8000])
    gains = chance.normal(0, decibels, len(knots)) + chance.normal(0, decibels) * (knots - 7) / 2
    response: Array = 10 ** (np.interp(np.log(hertz + 1), knots, gains) / 20)
    return response


def clatter(chance: np.random.Generator, size: int) -> Array:
    """Knocks, clicks and rustles, of which the loudest have a power of about 1."""
    hertz = np.fft.rfftfreq(4096, 1 / RATE)
    sound = np.zeros(size)
    for start in chance.integers(size - 4096, size=int(size / RATE * chance.uniform(1, 6))):
        noise = chance.normal(size=2 * len(hertz)).view(complex) * colouring(chance, hertz, 7)
        burst = np.fft.irfft(noise / (hertz + 100) ** chance.uniform(0, 1.2))
        times = np.arange(4096) / RATE
        envelope = np.exp(-times / 10 ** chance.uniform(-2.4, -1.1))
        if chance.random() < 0.2:
            envelope = np.hanning(4096) / 3
        sound[start:start + 4096] += burst / burst.std() * envelope * 10 ** chance.uniform(-0.8, 0)
    return sound


def disturbed(chance: np.random.Generator, speech: Array, lead: int) -> Array:
    """The speech after `lead` samples of pause, through some room and microphone, with noise."""
    count = lead + len(speech) + int(RATE * chance.uniform(0.5, 1.5))
    size = -(-count // 16384) * 16384
    hertz = np.fft.rfftfreq(size, 1 / RATE)
    spectrum = np.fft.rfft(np.pad(speech, (lead, 0)), size) * colouring(chance, hertz, 4)
    if chance.random() < 0.5:
        strength = np.linalg.norm(spectrum) / np.sqrt(size * len(speech) / 2)
        spectrum += np.fft.rfft(clatter(chance, size)) * strength * 10 ** chance.uniform(-1.3, 0)
    if chance.random() < 0.6:
        times = np.arange(RATE // 2) / RATE
        echo = chance.normal(size=len(times)) * 1000 ** (-times / chance.uniform(0.1, 0.6))
        echo *= 10 ** (chance.uniform(-22, -2) / 20) / np.linalg.norm(echo)
        echo[0] = 1
        spectrum *= np.fft.rfft(echo, size)
    noise = chance.normal(size=2 * len(hertz)).view(complex) * colouring(chance, hertz, 6)
    noise = noise / (hertz + 100) ** chance.uniform(0, 1)
    ratio = 10 ** (-chance.uniform(8, 55) / 20) * np.linalg.norm(spectrum) / np.linalg.norm(noise)
    spectrum += noise * ratio
    if chance.random() < 0.2:  # a telephone, or a low sample rate
        spectrum *= (hertz < chance.uniform(3400, 5500)) * (hertz > chance.uniform(0, 300))
    sound: Array = np.fft.irfft(spectrum)[:count]
    if chance.random() < 0.3:  # noise that is switched on is still no speech
        sound[:int(lead * chance.random() ** 2)] = 0
    return sound


def examples(tool: Path, pieces: list[Path], copies: int) -> Array:
    """A row for every third hop: the features, and the weights of the visemes."""
    chance = np.random.default_rng(1)
    rows = []
    for piece in pieces * copies:
        speech = np.fromfile(piece, "<i2").astype(float)
        lead = int(RATE * chance.uniform(0, 1.3) ** 2)
        kept = chance.random() < 0.1
        sound = np.pad(speech, (lead, RATE // 2)) if kept else disturbed(chance, speech, lead)
        rate = int(RATE * chance.uniform(0.84, 1.16))  # a larger or a smaller speaker
        text = f";; T={RATE / rate}\nSIL {lead / RATE:.3f}\n{piece.with_suffix('.pho').read_text()}"
        timed = piece.with_name("scratch.pho")
        timed.write_text(text)
        records = subprocess.check_output([tool, str(rate), timed],
                                          input=sound.astype(np.float32).tobytes())
        hops = np.frombuffer(records, np.float32).reshape(-1, SIZES[0] + SIZES[-1])
        rows.append(hops[::3].copy())
    return np.concatenate(rows)


def activations(layers: Layers, features: Array) -> list[Array]:
    """Of each layer, from the input to the chances of the visemes."""
    values = [features]
    for weights, biases in layers[:-1]:
        values.append(np.maximum(values[-1] @ weights + biases, 0))
    scores = values[-1] @ layers[-1][0] + layers[-1][1]
    chances = np.exp(scores - scores.max(axis=1, keepdims=True))
    return [*values, chances / chances.sum(axis=1, keepdims=True)]


def gradients(layers: Layers, features: Array, wanted: Array) -> list[Array]:
    """Of the cross-entropy, for each layer's weights and biases in turn."""
    values = activations(layers, features)
    error = (values[-1] - wanted) / len(wanted)
    found: list[Array] = []
    for index in reversed(range(len(layers))):
        found = [values[index].T @ error, error.sum(axis=0), *found]
        if index > 0:
            error = error @ layers[index][0].T * (values[index] > 0)
    return found


def learn(rows: Array) -> Layers:
    """By AdamW, with a step that falls to nothing."""
    chance = np.random.default_rng(2)
    layers = [(chance.normal(0, inputs ** -0.5, (inputs, outputs)).astype(np.float32),
               np.zeros(outputs, np.float32)) for inputs, outputs in zip(SIZES, SIZES[1:])]
    mean = rows[::10, :SIZES[0]].mean(axis=0)
    parameters = [part for layer in layers for part in layer]
    moments = [(np.zeros_like(part), np.zeros_like(part)) for part in parameters]
    steps = EPOCHS * len(rows) // BATCH
    for step in range(steps):
        batch = rows[chance.integers(len(rows), size=BATCH)]
        size = 0.003 * min(step / 300, 1 - step / steps)
        slopes = gradients(layers, batch[:, :SIZES[0]] - mean, batch[:, SIZES[0]:])
        for part, slope, (first, second) in zip(parameters, slopes, moments):
            first += 0.1 * (slope + 1e-12 - first)  # the small terms keep denormals away
            second += 0.01 * (slope * slope + 1e-16 - second)
            part -= size * (first / np.sqrt(second) + 0.05 * part)
    layers[0] = layers[0][0], layers[0][1] - mean @ layers[0][0]
    return layers


def table(layers: Layers, mean: Array) -> str:
    """Each output's weights are whole multiples of a step of its own."""
    text = ("// Made by scripts/learn_lips.py.\n#pragma once\n\n#include <array>\n"
            "#include <cstdint>\n\nnamespace snhc {\n\n// clang-format off\n")
    for number, (weights, biases) in enumerate(layers, 1):
        steps = np.abs(weights).max(axis=0) / 99 + 1e-9
        levels = np.round(weights / steps).astype(int)
        if number == 1:  # features lie far from 0, where rounding would add up
            biases = biases + mean @ (weights - levels * steps)
        for kind, name, words in (("std::int8_t", "Weights", map(str, levels.flat)),
                                  ("float", "Steps", (f"{step:.4e}F" for step in steps)),
                                  ("float", "Biases", (f"{bias:.4f}F" for bias in biases))):
            lines = [""]
            for word in words:
                if len(lines[-1]) + len(word) > 95:
                    lines.append("")
                lines[-1] += word + ","
            body = "".join(f"    {line}\n" for line in lines)
            count = levels.size if name == "Weights" else len(steps)
            text += f"constexpr std::array<{kind}, {count}> kLip{name}{number}{{\n{body}}};\n"
    return text + "// clang-format on\n\n}  // namespace snhc\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"It needs {PACKAGES}.")
    parser.add_argument("corpus", type=Path, help="a folder for the speech; filled if it is empty")
    parser.add_argument("--usr", type=Path, default=Path("/usr"), help="where the packages lie")
    parser.add_argument("--tool", type=Path, default=ROOT / "build/tools/lip-examples")
    options = parser.parse_args()
    options.corpus.mkdir(parents=True, exist_ok=True)
    if not any(options.corpus.iterdir()):
        write_corpus(options.usr, options.corpus)
    pieces = sorted(options.corpus.glob("*.s16"))
    judges = [piece for piece in pieces if piece.name.startswith(HELD_OUT)]
    if not judges:
        sys.exit(f"{options.corpus}: has no speech; install {PACKAGES}")
    rows = examples(options.tool, [piece for piece in pieces if piece not in judges], COPIES)
    layers = learn(rows)
    for name, some in (("learned", rows[::20]), ("held out", examples(options.tool, judges, 3))):
        told = activations(layers, some[:, :SIZES[0]])[-1].argmax(axis=1)
        print(f"{name}: the strongest viseme is the label's in "
              f"{np.mean(told == some[:, SIZES[0]:].argmax(axis=1)):.1%} of {len(some)} hops")
    mean = rows[::10, :SIZES[0]].mean(axis=0)
    (ROOT / "face/speech/lip_network_table.h").write_text(table(layers, mean))


if __name__ == "__main__":
    main()
