"""JSON schemas of the configuration files, from which editors complete and check keys."""

from __future__ import annotations

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from macroround.forecast.schema import ScenarioSpec
from macroround.language.schema import ModelSpec
from macroround.prepare.schema import RecipeSpec
from macroround.rounds.schema import RoundSpec
from macroround.spec import Spec

SCHEMAS: dict[str, type[Spec]] = {
    "round": RoundSpec,
    "model": ModelSpec,
    "recipe": RecipeSpec,
    "scenario": ScenarioSpec,
}


class _AsWritten(GenerateJsonSchema):
    """Allows the short forms that validators expand, and numbers where text such as a year is meant."""

    def str_schema(self, schema: Any) -> dict[str, Any]:
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def function_before_schema(self, schema: Any) -> dict[str, Any]:
        short = {"type": ["string", "number"], "items": {"type": ["string", "number"]}}
        return {"anyOf": [super().function_before_schema(schema), short, short | {"type": "array"}]}

    def function_plain_schema(self, schema: Any) -> dict[str, Any]:
        return {}

    def model_schema(self, schema: Any) -> dict[str, Any]:
        found = super().model_schema(schema)
        found.pop("additionalProperties", None)  # it belongs to the long form alone
        for part in (part for part in found.get("anyOf", [found]) if "properties" in part):
            part["additionalProperties"] = False
            part["properties"]["<<"] = {}
        return found


def json_schema(kind: str) -> dict[str, Any]:
    return SCHEMAS[kind].model_json_schema(schema_generator=_AsWritten)
