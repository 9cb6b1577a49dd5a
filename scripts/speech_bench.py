"""How fast fapspeak makes speech and face, and how small its text track is."""

import json
import resource
import subprocess
from pathlib import Path

from clips import Failed

REPEATS = 20
SMILE = "<FAP 2 1 40 1 0 400 3>"
SCRIPTS = {
    "en": [f"Good morning, and {SMILE} welcome to the museum of maps.",
           "The oldest of them was drawn on clay, more than two thousand years ago.",
           "Please keep to the marked path."],
    "fr": [f"Bonjour, et {SMILE} bienvenue au musée des cartes.",
           "La plus ancienne a été dessinée sur de l'argile, il y a plus de deux mille ans.",
           "Merci de suivre le parcours indiqué."],
    "de": [f"Guten Morgen, und {SMILE} willkommen im Museum der Karten.",
           "Die älteste wurde vor mehr als zweitausend Jahren auf Ton gezeichnet.",
           "Bitte bleiben Sie auf dem markierten Weg."],
    "es": [f"Buenos días, y {SMILE} bienvenidos al museo de los mapas.",
           "El más antiguo se dibujó en arcilla hace más de dos mil años.",
           "Por favor, sigan el camino señalado."],
}


def run_timed(scratch: Path, words: list[str]) -> tuple[str, float]:
    """The output, and the CPU time with that of all the processes that it starts."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = subprocess.run(words, cwd=scratch, capture_output=True, text=True)
    if result.returncode != 0:
        raise Failed(result.stderr.strip())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return result.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def write_word_times(path: Path, text: str) -> float:
    """Gives each word 0.4 s, and returns the sum."""
    words = text.replace(SMILE, "").split()
    path.write_text("".join(f"{0.4 * at:.1f} {0.4 * (at + 1):.1f} {word}\n"
                            for at, word in enumerate(words)), encoding="utf-8")
    return 0.4 * len(words)


def speech_figures(scratch: Path) -> None:
    print("## Text to speech and face\n\n"
          "Speed is in multiples of real time, by CPU time with the start and without drawing.\n\n"
          "| Voice | Seconds | Speed | With word times | Text bit/s | In MP4 | In Matroska |\n"
          "|---|--:|--:|--:|--:|--:|--:|")
    for voice, lines in SCRIPTS.items():
        text = "\n".join(lines * REPEATS) + "\n"
        (scratch / "script.txt").write_text(text, encoding="utf-8")
        say = ["snhc", "say", "--json", "--voice", voice, "--file", "script.txt", "--text-track"]
        for name in "text.mp4", "text.mkv":
            seconds = json.loads(run_timed(scratch, [*say, "-o", name])[0])["seconds"]
        speak = ["gst-launch-1.0", "--quiet", "filesrc", "location=script.txt", "!", "fapspeak",
                 "name=s", f"voice={voice}"]
        sinks = "s.src ! queue ! fakesink s.audio ! queue ! fakesink".split()
        speed = seconds / run_timed(scratch, speak + sinks)[1]
        timed_speed = (write_word_times(scratch / "words.txt", text)
                       / run_timed(scratch, [*speak, "word-times=words.txt", *sinks])[1])
        run_timed(scratch, [*speak, "s.text", "!", "filesink", "location=text.raw"])
        rates = " | ".join(f"{8 * (scratch / name).stat().st_size / seconds:.0f}"
                           for name in ("text.raw", "text.mp4", "text.mkv"))
        print(f"| {voice} | {seconds:.0f} | {speed:.0f} | {timed_speed:.0f} | {rates} |")
