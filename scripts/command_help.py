"""Usage: command_help.py SNHC MAN BASH ZSH. Writes the command's man page and shell completions.

All verbs and options come from the command itself.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

FILE_VALUE = re.compile("FILE|VALUE|^$")  # an element's string properties are mostly files
MAN_ENDING = r""".SH EXIT STATUS
0 on success, 1 on a failure and 2 on wrong usage.
An error is one line that names the file and the cause.
.SH ENVIRONMENT
.TP
.B SNHC_LANDMARK_MODEL
The path of the face landmark model, in place of the installed one.
.SH EXAMPLES
.nf
snhc encode talk.mp4 \-o face.mp4
snhc decode face.mp4 \-o drawn.mp4
snhc say "Hello" \-o hello.mp4
.fi
.SH SEE ALSO
.BR gst\-launch\-1.0 (1),
.BR gst\-inspect\-1.0 (1)
.PP
The whole manual is in
.I share/doc/gst\-snhc
under the prefix that holds the command.
"""


class Option(NamedTuple):
    names: str
    help: str
    value_name: str
    required: bool
    repeats: bool

    @property
    def flags(self) -> list[str]:
        """None for a positional argument."""
        return self.names.split(",") if self.names.startswith("-") else []

    @property
    def choices(self) -> list[str]:
        is_list = re.fullmatch(r"[a-z0-9-]+(\|[a-z0-9-]+)+", self.value_name)
        return self.value_name.split("|") if is_list else []

    @property
    def value_is_optional(self) -> bool:
        return self.value_name == "true|false"


class Verb(NamedTuple):
    name: str
    summary: str
    options: list[Option]


class Command(NamedTuple):
    version: str
    summary: str
    verbs: list[Verb]


def described(program: str) -> Command:
    with tempfile.TemporaryDirectory() as scratch:
        # It needs only its own plugins, and a build must not write the user's registry.
        environment = {name: value for name, value in os.environ.items()
                       if not name.startswith("GST_")}
        environment |= {"GST_PLUGIN_SYSTEM_PATH": "", "GST_REGISTRY": f"{scratch}/registry.bin",
                        "ASAN_OPTIONS": "detect_leaks=0"}
        whole = json.loads(subprocess.check_output([program, "--describe"], env=environment))
    return Command(whole["version"], whole["summary"], [
        Verb(verb["name"], verb["summary"], [Option(**option) for option in verb["options"]])
        for verb in whole["verbs"]])


def roff(text: str) -> str:
    text = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    return "\n.br\n".join(r"\&" + line for line in text.splitlines())


def man_term(option: Option) -> str:
    value = f"[{option.value_name}]" if option.value_is_optional else option.value_name
    words = [", ".join(rf"\fB{roff(flag)}\fR" for flag in option.flags)]
    words.append(rf"\fI{roff(value if option.flags else option.names)}\fR" if value
                 or not option.flags else "")
    return " ".join(filter(None, words)) + "..." * option.repeats


def man_page(command: Command) -> str:
    lines = [f'.TH SNHC 1 "" "gst-snhc {command.version}" "User Commands"', ".nh", ".ad l",
             ".SH NAME", r"snhc \- " + command.summary[0].lower() + command.summary[1:].rstrip("."),
             ".SH SYNOPSIS", r"\fBsnhc\fR \fIVERB INPUT\fR [\fIOPTIONS\fR]", ".br",
             r"\fBsnhc\fR [\fIVERB\fR] \fB\-\-help\fR", ".br", r"\fBsnhc \-\-version\fR",
             ".SH DESCRIPTION", roff(command.summary),
             "The output's extension chooses its format. Defaults are in brackets.", ".SH VERBS"]
    for verb in command.verbs:
        lines += [f".SS snhc {verb.name}", roff(verb.summary + ".")]
        for option in verb.options:
            lines += [".TP", man_term(option) + " (required)" * option.required, roff(option.help)]
    return "\n".join(lines) + "\n" + MAN_ENDING


def bash_cases(verb: Verb) -> list[str]:
    """Patterns for "VERB PREVIOUS-WORD WORD". With none, bash offers files."""
    flags = " ".join(flag for option in verb.options for flag in option.flags)
    cases = [f'"{verb.name} "*" -"*) words="{flags} --help" ;;']
    for option in verb.options:
        if option.flags and not FILE_VALUE.search(option.value_name):
            pattern = " | ".join(f'"{verb.name} {flag} "*' for flag in option.flags)
            cases.append(f'{pattern}) words="{" ".join(option.choices)}" ;;')
    return cases


def bash_completion(command: Command) -> str:
    names = " ".join(verb.name for verb in command.verbs)
    cases = "\n    ".join(case for verb in command.verbs for case in bash_cases(verb))
    return f"""# bash completion for snhc
_snhc() {{
  local words verb=
  ((COMP_CWORD > 1)) && verb=${{COMP_WORDS[1]}}
  COMPREPLY=()
  case "$verb $3 $2" in
    " "*) words="{names} --help --version" ;;
    {cases}
    *) compopt -o default 2>/dev/null; return 0 ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -F _snhc snhc
"""


def zsh_specs(option: Option) -> list[str]:
    def escaped(text: str) -> str:
        return re.sub(r"([][:\\$`])", r"\\\1", text.splitlines()[0])

    action = (f"({' '.join(option.choices)})" if option.choices
              else "_files" if not option.flags or FILE_VALUE.search(option.value_name) else " ")
    if not option.flags:
        return [f"{'*' * option.repeats}:{option.names}:{action}"]
    value = option.value_name and (
        f"{':' * option.value_is_optional}:{escaped(option.value_name)}:{action}")
    return [f"{'*' * option.repeats}{flag}[{escaped(option.help)}]{value}" for flag in option.flags]


def zsh_completion(command: Command) -> str:
    lines = ["#compdef snhc", "", "if ((CURRENT == 2)); then", "  local -a verbs=(",
             *(f"    {shlex.quote(f'{verb.name}:{verb.summary}')}" for verb in command.verbs),
             "  )", "  _describe verb verbs || compadd -- --help --version", "  return", "fi", "",
             "shift words", "((CURRENT--))", "case $words[1] in"]
    for verb in command.verbs:
        specs = [spec for option in verb.options for spec in zsh_specs(option)]
        lines += [f"  {verb.name})", "    _arguments \\",
                  *(f"      {shlex.quote(spec)} \\" for spec in specs),
                  "      '--help[Print the help]' ;;"]
    return "\n".join([*lines, "esac", ""])


def main(program: str, *outputs: str) -> None:
    command = described(program)
    for path, write in zip(outputs, (man_page, bash_completion, zsh_completion), strict=True):
        Path(path).write_text(write(command), "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
