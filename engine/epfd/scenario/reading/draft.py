"""A scenario before it is checked: the file, its presets and the overrides, merged into one document."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from epfd.errors import InputError
from epfd.inputs.text import quote
from epfd.scenario.keys import Document, Key, find, leaves, plain, split, suggestion
from epfd.scenario.reading.documents import anchored, locate, read_document
from epfd.scenario.reading.merge import merge
from epfd.scenario.reading.table_classes import PRESETS, generic
from epfd.scenario.tables.short_term import MAX_DIRECTIONS

_MAX_CHAIN = 10  # presets that name presets
_THRESHOLDS = ("threshold_dbw_m2", "epfd_limit_dbw_m2", "observation")
_BANDWIDTH = "reference_bandwidth_khz"


@dataclass
class Draft:
    """The merged document, and where each part of it came from."""

    source: str
    document: Document
    origins: dict[Key, str] = field(default_factory=dict)  # for values that are not the file's own
    warnings: list[str] = field(default_factory=list)

    def apply(self, overrides: Mapping[str, object], folder: Path | None) -> None:
        """Load the document's presets, and lay the overrides on top.

        The files that the document names are in ``folder``; a stored scenario has none, and needs none.
        """
        try:
            if folder is not None:
                self.document = anchored("", self.document, folder)
            written = list(_systems(self.document))
            layers = [_layer(dotted, value) for dotted, value in overrides.items()]
            chosen = {key: table.pop("preset") for layer in layers for key, table in _preset_holders(layer)}
            swapped = [
                key
                for key in chosen
                if len(key) == 1 and chosen[key] not in (None, find(self.document, (*key, "preset")))
            ]
            self._load_presets(dict(chosen), folder or Path())
            bandwidths = [key for key, _ in leaves(self.document) if key[-1] == _BANDWIDTH]
            for layer in sorted(layers, key=_turn):
                self.document = merge(self.document, layer)
                self.origins |= {key: "an override" for key, _ in leaves(layer)}
            self._refuse_misspelt_systems(written)
            for key in bandwidths:
                self._warn_if_dropped(key)
            for key in swapped:
                self._warn_of_leftovers(key, chosen[key])
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None

    def drop_unusable_short_term(self) -> None:
        """Overrides may give a bundled scenario a sky that its illustrative short-term limit cannot serve."""
        listed = find(self.document, ("sky", "directions")) or find(
            self.document, ("sky", "geostationary_longitudes_deg")
        )
        usable = isinstance(listed, list) and len(listed) <= MAX_DIRECTIONS
        overridden = any(key[0] == "short_term" for key in self.origins)
        judged_anyway = any(find(self.document, ("band", key)) is not None for key in _THRESHOLDS)
        if judged_anyway and not (usable or overridden) and self.document.pop("short_term", None) is not None:
            self.warnings.append(
                f"short_term: it is left out, because it needs 1 to {MAX_DIRECTIONS} listed directions"
            )

    def origin(self, key: Key) -> str | None:
        """The preset or override that gave a value, if the file itself did not."""
        return next((self.origins[key[:end]] for end in range(len(key), 0, -1) if key[:end] in self.origins), None)

    def _load_presets(self, chosen: dict[Key, Any], folder: Path) -> None:
        """``chosen`` are the presets that overrides name. Each takes the place of the file's own for that table.

        None in place of a name removes the file's own.
        """
        for key, table in _preset_holders(self.document):
            name = table.pop("preset")
            if chosen.get(key, name) is None:
                continue
            preset = self._preset(key, chosen.pop(key), Path()) if key in chosen else self._preset(key, name, folder)
            for leaf, _ in leaves(table, key):
                self.origins.pop(leaf, None)
            find(self.document, key[:-1])[key[-1]] = merge(preset, table, key)
        for key, name in chosen.items():  # the file spells this table out, and would otherwise hide the preset
            if name is not None:
                self.document = merge(self.document, _nested(key, self._preset(key, name, Path())))

    def _preset(self, key: Key, name: Any, folder: Path, depth: int = 0) -> Document:
        """The table that a preset contains, with any preset that it names in turn merged in."""
        try:
            if not isinstance(name, str | Path):
                raise InputError(f"is {quote(name)}; write a preset's name or a file's, in quotes")
            if depth == _MAX_CHAIN:
                raise InputError(f"{name} leads back to itself; remove its preset key")
            path = locate(name, PRESETS[generic(key)], folder)
            table = anchored("", read_document(path), path.parent)
        except InputError as error:
            raise InputError(f"{'.'.join(key)}.preset: {error}") from None
        if table.keys() == {key[0]} and len(key) == 1 and isinstance(table[key[0]], dict):
            table = table[key[0]]  # saved with its [station] or [band] heading
        lower = self._preset(key, table.pop("preset"), path.parent, depth + 1) if "preset" in table else {}
        self.origins |= {leaf: f"preset {name}" for leaf, _ in leaves(table, key)}
        merged: Document = merge(lower, table, key)
        return merged

    def _warn_of_leftovers(self, key: Key, preset: object) -> None:
        """Keys written for one station or band, such as a horizon mask, may not be meant for another."""
        own = [".".join(leaf[1:]) for leaf, _ in leaves(find(self.document, key), key) if self.origin(leaf) is None]
        if kept := [name for name in own if not name.endswith("data_loss_percent")]:
            self.warnings.append(
                f"{key[0]}: the preset {preset} is used with the scenario's own {', '.join(sorted(kept))}; "
                "remove from the scenario what is not meant for it"
            )

    def _warn_if_dropped(self, key: Key) -> None:
        """A reference bandwidth goes with the value that it qualified, which the user may not expect."""
        if find(self.document, key) is None and find(self.document, key[:-1]) and self.origin(key) is None:
            self.warnings.append(
                f"{'.'.join(key)}: it is left out, because an override replaces the value that it belonged to; "
                "set it again if it applies to the new value"
            )

    def _refuse_misspelt_systems(self, written: list[str]) -> None:
        """An override may add a system, but one with no satellites is a slip of the keyboard."""
        for name, table in _systems(self.document).items():
            empty = isinstance(table, dict) and not table.keys() & {"shells", "orbits", "elements"}
            if written and name not in written and empty:
                raise InputError(f"systems.{name}: there is no such system; {suggestion(name, written)}")


def _layer(dotted: str, value: object) -> Document:
    """One override as a document. A file that it names is relative to the current folder."""
    layer: Document = anchored("", _nested(split(str(dotted)), plain(value, dotted)), Path())
    return layer


def _turn(layer: Document) -> int:
    """A new model drops keys, and a new emission drops its bandwidth. In this order, neither drops an override."""
    names = {key[-1] for key, _ in leaves(layer)}
    return 0 if "model" in names else 2 if names == {_BANDWIDTH} else 1


def _nested(key: Key, value: Any) -> Any:
    return {key[0]: _nested(key[1:], value)} if key else value


def _systems(document: Document) -> Document:
    systems = document.get("systems")
    return systems if isinstance(systems, dict) else {}


def _preset_holders(document: Document) -> list[tuple[Key, Document]]:
    """The tables that name a preset."""
    keys: list[Key] = [("station",), ("band",), *(("systems", name) for name in _systems(document))]
    return [(key, table) for key in keys if isinstance(table := find(document, key), dict) and "preset" in table]
