"""Write settings.md from the table of settings. `make docs` runs it."""

from pathlib import Path

from tryouts.settings.commands import COMMANDS
from tryouts.settings.declaring import Section
from tryouts.settings.table import SETTINGS

PAGE = Path(__file__).with_name("settings.md")
INTRODUCTION = """\
# Settings

A setting has one name, as a keyword of the library and as a key in
[a decision's file](decisions.md). Its flag is that name with `-` for `_`, unless another is shown.
A list's flag repeats.
`make docs` writes this page from the table that also makes the flags and the help.
"""


def row(setting):
    name = f"`{setting.name}`"
    if not setting.flag:
        name += " (no flag)"
    elif setting.flag != setting.name.replace("_", "-"):
        name += f" (`--{setting.flag}`)"
    meaning = setting.help.replace("  [", " [").replace("*", r"\*")
    if not setting.kind.is_switch and setting.default is not None:
        meaning += f" [default: {setting.default}]"
    if not setting.is_kept:
        meaning += " It is not kept in a decision's file."
    others = [command for command in COMMANDS if command not in setting.commands]
    commands = f"all but {', '.join(others)}" if others else "all"
    if len(others) > 2:
        commands = ", ".join(setting.commands)
    return f"| {name} | {setting.kind.in_words} | {meaning} | {commands} |\n"


def page():
    text = INTRODUCTION
    for section in Section:
        text += (
            f"\n## {section.value}\n\n| Setting | Takes | Meaning | Commands |\n|---|---|---|---|\n"
        )
        text += "".join(row(one) for one in SETTINGS.values() if one.section is section)
    return text


if __name__ == "__main__":
    PAGE.write_text(page())
