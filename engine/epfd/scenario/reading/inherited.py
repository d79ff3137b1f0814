"""Overrides on a scenario that is already resolved. Its files are gone, so some changes cannot do what they say."""

from collections.abc import Mapping

from epfd.errors import InputError
from epfd.scenario.keys import Document, Key, find
from epfd.scenario.reading.draft import Draft
from epfd.scenario.schema import ElementCounts

_BANDWIDTHS = {  # a file for the first key can have given the second
    "pfd_mask": "reference_bandwidth_khz",
    "eirp_mask": "reference_bandwidth_khz",
    "limit": "reference_bandwidth_khz",
    "mask_dbc": "mask_bandwidth_khz",
}


def check_what_is_inherited(draft: Draft, before: Document, counts: Mapping[str, ElementCounts]) -> None:
    """``before`` is the draft's document as it was without the overrides."""
    for key in draft.origins:
        if key[-1] in _BANDWIDTHS:
            _warn_of_kept_bandwidth(draft, before, key)
    for name in (name for name, count in counts.items() if count.filtered):
        if not draft.origin(("systems", name, "elements")) and find(draft.document, ("systems", name, "elements")):
            _check_filters(draft, before, name)


def _warn_of_kept_bandwidth(draft: Draft, before: Document, key: Key) -> None:
    bandwidth_key = (*key[:-1], _BANDWIDTHS[key[-1]])
    kept = find(draft.document, bandwidth_key)
    if kept is not None and find(before, key) is not None and not draft.origin(bandwidth_key):
        draft.warnings.append(
            f"{'.'.join(bandwidth_key)}: the new {key[-1]} is taken to be in {kept:g} kHz, like the one that it "
            "replaces; set this key too, if that is not its bandwidth"
        )


def _check_filters(draft: Draft, before: Document, name: str) -> None:
    """The satellites that the filters left out were not kept, so a wider filter cannot bring them back."""
    if not any(draft.origin(("systems", name, key)) for key in ("include", "exclude")):
        return
    (old_include, old_exclude), (include, exclude) = (_filters(each, name) for each in (before, draft.document))
    cause = "the scenario has only the satellites that its old filters kept"
    advice = f"set systems.{name}.elements too, so that the file is read again"
    if old_exclude - exclude or (old_include and (not include or include > old_include)):
        raise InputError(f"{draft.source}: systems.{name}: the filters cannot be widened, because {cause}; {advice}")
    if old_include and not include <= old_include:
        draft.warnings.append(f"systems.{name}.include: {cause}; if the new pattern is wider, {advice}")


def _filters(document: Document, name: str) -> list[set[str]]:
    values = (find(document, ("systems", name, key)) or [] for key in ("include", "exclude"))
    return [set(map(str, value)) if isinstance(value, list | tuple) else {str(value)} for value in values]
