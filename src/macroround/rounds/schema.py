"""The keys of a round file. Files are named relative to it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args, get_origin

import pydantic
from pydantic import Field

from macroround.forecasters.registry import KINDS
from macroround.forecasters.schema import EntrySpec
from macroround.releases.spec import Texts
from macroround.spec import Spec

FolderName = Annotated[str, pydantic.StringConstraints(pattern=r"^\w[\w-]*$", to_lower=True)]


def _keys_of_any_kind() -> type[EntrySpec]:
    """An entry is read before its kind is known, since the file that it extends may be the one to say that."""
    fields: dict[str, Any] = {}
    for kind in KINDS.values():
        for key, field in kind.spec.model_fields.items():
            annotation: Any = field.annotation
            if (
                key in fields and get_origin(annotation) is Literal
            ):  # `entries` holds each kind to its own words
                annotation = Literal[(*get_args(fields[key][0]), *get_args(annotation))]
            fields[key] = (annotation, field)
    return pydantic.create_model("ModelEntry", __base__=EntrySpec, __doc__="One model of a round.", **fields)


if TYPE_CHECKING:
    AnyEntrySpec = EntrySpec
else:
    AnyEntrySpec = _keys_of_any_kind()


class PreviousSpec(Spec):
    """The round to compare with: a folder of results, or a round file that is run too."""

    results: str | None = Field(None, description="The folder of a finished round.")
    round: str | None = Field(None, description="A round file, to run along with this one.")

    @pydantic.model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.results is None) == (self.round is None):
            raise ValueError("give one of 'results' (a folder) and 'round' (a round file)")
        return self


class OutsideSpec(Spec):
    """Other people's forecasts, to show beside ours. No method sees them."""

    files: Texts = Field(min_length=1, description="The CSV files that hold them.")
    credit: str = Field("", description="Whose they are, and any caveat. It is shown under their tables.")


class RoundSpec(Spec):
    """A forecast round."""

    extends: str | None = Field(
        None,
        description="Another round file, whose `models` this one overrides key by key. "
        "Of its other keys, only `official` and `outside_forecasts` are taken over.",
    )
    title: str = Field("", description="The report's heading.")
    description: str = Field("", description="A sentence or two under the heading.")
    as_of: str | None = Field(None, description="The default for `--as-of`: no later release is read.")
    cut: int = Field(
        0, ge=0, description="Quarters to take off the end of every series, to imitate an earlier round."
    )
    previous: PreviousSpec | None = Field(
        None, description="The round against which the changes are explained."
    )
    official: FolderName | None = Field(
        None,
        description="The pool that gives the official forecast its headlines. The first model is steered onto them.",
    )
    outside_forecasts: OutsideSpec | None = Field(
        None, description="[Other people's forecasts](outside-forecasts.md), to show and score beside ours."
    )
    models: dict[FolderName, AnyEntrySpec] = Field(
        {},
        description="The models, by name. Several are shown side by side, by the headlines whose names they share.",
    )
    papers: dict[FolderName, str] = Field(
        {}, description="In place of `models`: files of published results to reproduce, by name."
    )
