"""``epfd list``."""

from epfd.cli.common import JsonOption, print_json
from epfd.scenario import bundled

_USES = {
    "scenarios": "epfd run NAME, or epfd init NAME for a copy to edit",
    "stations": 'preset = "NAME" in [station]',
    "bands": 'preset = "NAME" in [band]',
    "constellations": 'preset = "NAME" in [systems.*]',
}


def command(as_json: JsonOption = False) -> None:
    """Show the bundled scenarios and presets."""
    titles = {kind: {name: bundled.title(path) for name, path in bundled.files(kind).items()} for kind in _USES}
    if as_json:
        print_json(titles)
        return
    sections = []
    for kind, named in titles.items():
        width = max(map(len, named))
        rows = [f"  {name:{width}}  {title}" for name, title in named.items()]
        sections.append("\n".join([f"{kind.capitalize()} ({_USES[kind]})", *rows]))
    print("\n\n".join(sections))
