"""``epfd init``."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from epfd.cli.common import ForceOption, JsonOption, print_json
from epfd.errors import InputError
from epfd.scenario import bundled


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A bundled scenario or preset: see epfd list.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The copy.", show_default="NAME.toml")
    ] = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Copy a bundled scenario, or a preset, to a file of your own."""
    known = {found: (kind, path) for kind in bundled.FOLDERS for found, path in bundled.files(kind).items()}
    if name not in known:
        from epfd.scenario.keys import suggestion  # it loads pydantic, which the other commands must not wait for

        raise InputError(f"nothing bundled is called {name[:80]!r}; {suggestion(name, known)}")
    kind, source = known[name]
    output = output or Path(source.name)
    _copy(source, output, force)
    if as_json:
        print_json({"file": str(output)})
    elif kind == "scenarios":
        print(f"Wrote {output}. Edit it, and check it with: epfd validate {shlex.quote(str(output))}")
    else:
        print(f'Wrote {output}. Edit it, and use it in a scenario as: preset = "{output.as_posix()}"')


def _copy(source: Path, output: Path, force: bool) -> None:
    content = source.read_bytes()
    try:
        if output.is_dir():
            raise InputError(f"{output} is a folder; name a file, such as -o {output / source.name}")
        with output.open("wb" if force else "xb") as file:
            file.write(content)
    except FileExistsError:
        raise InputError(f"{output} exists; add --force to overwrite it, or name another file with -o") from None
    except OSError as error:
        raise InputError(f"{output}: cannot be written: {error.strerror}; name another file with -o") from None
