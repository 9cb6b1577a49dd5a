"""Speech with timed phonemes, from Debian packages, for learn_lips.py.

Flite's voices come with their phonemes. The recordings are model-labelled, by PocketSphinx.
"""

import ctypes
import ctypes.util
import random
import subprocess
import wave
from pathlib import Path
from typing import Iterator

PACKAGES = ("asterisk-core-sounds-en-g722 asterisk-core-sounds-es-g722 "
            "asterisk-core-sounds-fr-g722 asterisk-core-sounds-it-g722 "
            "asterisk-core-sounds-ru-g722 flite ktuberling-data libpocketsphinx3 "
            "pocketsphinx-en-us pocketsphinx-testdata")
RATE = 16000
SPHINX_MODELS = Path("/usr/share/pocketsphinx/model/en-us")
Phonemes = list[tuple[str, float]]  # ARPAbet, and seconds


class Recogniser:
    """PocketSphinx, as a recogniser of English phonemes."""

    def __init__(self) -> None:
        self.sphinx = sphinx = ctypes.CDLL(ctypes.util.find_library("pocketsphinx"))
        for name in "ps_args cmd_ln_init ps_init ps_seg_iter ps_seg_next".split():
            getattr(sphinx, name).restype = ctypes.c_void_p
        sphinx.ps_seg_word.restype = ctypes.c_char_p
        options = (f"-hmm {SPHINX_MODELS}/en-us -allphone {SPHINX_MODELS}/en-us-phone.lm.bin "
                   "-allphone_ci yes -lw 2 -beam 1e-12 -pbeam 1e-12 -remove_silence no "
                   "-logfn /dev/null")
        settings = sphinx.cmd_ln_init(None, ctypes.c_void_p(sphinx.ps_args()), 1,
                                      *options.encode().split(), None)
        self.decoder = ctypes.c_void_p(sphinx.ps_init(ctypes.c_void_p(settings)))

    def phonemes(self, samples: bytes) -> Phonemes:
        sphinx = self.sphinx
        sphinx.ps_start_utt(self.decoder)
        sphinx.ps_process_raw(self.decoder, samples, ctypes.c_size_t(len(samples) // 2), 0, 1)
        sphinx.ps_end_utt(self.decoder)
        found = [("SIL", 0.008)]  # a frame's 10 ms lie in the middle of its window
        first, last = ctypes.c_int(), ctypes.c_int()
        segment = ctypes.c_void_p(sphinx.ps_seg_iter(self.decoder))
        while segment:
            sphinx.ps_seg_frames(segment, ctypes.byref(first), ctypes.byref(last))
            name = sphinx.ps_seg_word(segment).decode()
            found.append(("SIL" if "+" in name else name, (last.value + 1 - first.value) / 100))
            segment = ctypes.c_void_p(sphinx.ps_seg_next(segment))
        return found


def joined(files: list[Path]) -> bytes:
    command = ["ffmpeg", "-v", "error"]
    for file in files:
        command += ["-f", "s16le", "-ar", str(RATE)] if file.suffix == ".raw" else []
        command += ["-i", str(file)]
    return subprocess.check_output([*command, "-filter_complex", f"concat={len(files)}:v=0:a=1",
                                    "-ac", "1", "-ar", str(RATE), "-f", "s16le", "-"])


def groups(files: list[Path], size: int, most: int) -> list[list[Path]]:
    files = sorted(files)
    random.Random(1).shuffle(files)
    return [files[i:i + size] for i in range(0, len(files) - size + 1, size)][:most]


def recordings(usr: Path) -> Iterator[tuple[str, list[list[Path]]]]:
    """Each speaker's files, in groups of a few seconds."""
    for folder in sorted(usr.glob("share/asterisk/sounds/*_*_*")):
        prompts = [file for file in folder.glob("*.g722") if 14000 < file.stat().st_size < 40000]
        yield folder.name[:2] + "_prompts", groups(prompts, 2, 60)
    for folder in sorted(usr.glob("share/ktuberling/sounds/*/")):
        if folder.is_dir() and "@" not in folder.name:
            yield folder.name + "_words", groups(list(folder.iterdir()), 6, 14)
    data = usr / "share/pocketsphinx/test/data"
    yield "sphinx", groups([*data.glob("*/*.wav"), *data.glob("*.raw")], 1, 20)


def synthesised(usr: Path, voice: str, text: str, scratch: Path) -> tuple[bytes, Phonemes]:
    ends = subprocess.check_output([usr / "bin/flite", "-voice", voice, "-psdur", "-t", text,
                                    "-o", scratch], text=True)
    phonemes, start = [], 0.0
    for name, end in (word.split(":") for word in ends.split()):
        phonemes.append((name, float(end) - start))
        start = float(end)
    with wave.open(str(scratch)) as sound:
        samples = sound.readframes(sound.getnframes())
    scratch.unlink()
    return samples, phonemes


def write_piece(stem: Path, samples: bytes, phonemes: Phonemes) -> None:
    stem.with_suffix(".s16").write_bytes(samples)
    stem.with_suffix(".pho").write_text("".join(f"{name} {time:.3f}\n" for name, time in phonemes))


def write_corpus(usr: Path, folder: Path) -> None:
    """Writes SPEAKER-N.s16, mono at RATE, each with its .pho."""
    recogniser = Recogniser()
    for speaker, pieces in recordings(usr):
        for number, files in enumerate(pieces):
            samples = joined(files)
            write_piece(folder / f"{speaker}-{number}", samples, recogniser.phonemes(samples))
    lines = (SPHINX_MODELS / "cmudict-en-us.dict").read_text().splitlines()
    words = [word for word, *_ in map(str.split, lines) if word.isalpha() and len(word) < 8]
    common = "the of and to a in is you that it he was for on are with my be we by do".split()
    chance = random.Random(2)
    for voice in ("awb", "kal16", "rms", "slt"):
        for number in range(45):
            text = " ".join(chance.choice(chance.choice([words, words, common]))
                            + chance.choice([""] * 7 + [","]) for _ in range(14))
            write_piece(folder / f"{voice}-{number}",
                        *synthesised(usr, voice, text, folder / "scratch.wav"))
