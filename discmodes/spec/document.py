"""A spec as it was written, which knows where each of its keys came from."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from discmodes.basics.errors import InputError
from discmodes.basics.text import printable
from discmodes.inputs.text import read_text
from discmodes.spec.mistakes import explain
from discmodes.spec.parsing import MAX_BYTES, MAX_DEPTH, Key, YAMLMistake, dotted, parse
from discmodes.spec.run import RunSpec

MISTAKES_SHOWN = 5


@dataclass(frozen=True)
class Document:
    data: dict[str, Any]
    folder: Path = Path()
    """Where a relative `file` is found from."""
    origin: str = "spec"
    places: dict[Key, str] = field(default_factory=dict)

    def place(self, key: Key) -> str:
        """Where the key was given, or else the nearest mapping around it."""
        around = (key[:length] for length in range(len(key), -1, -1))
        return next((self.places[each] for each in around if each in self.places), self.origin)

    def refusal(self, key: Key, message: str) -> InputError:
        parts = (self.place(key), dotted(key)[:100], message)
        return InputError(printable(": ".join(filter(None, parts))))

    def with_values(self, values: Mapping[str, Any], place: str | None = None) -> "Document":
        """Set some dotted keys. A mistake in one is blamed on `place`, or else on the line that sweeps it."""
        data, places = deepcopy(self.data), self.places
        for name, value in values.items():
            source = place or self.place(("sweep", name))
            try:
                key = _assign(data, _steps(name, data), value)
            except InputError as error:
                raise InputError(printable(f"{source}: {error}")) from None
            new = {key[:length]: source for length in range(1, len(key))}
            kept = {each: where for each, where in places.items() if each[: len(key)] != key}
            places = new | kept | {key: source}
        return replace(self, data=data, places=places)

    def validate(self) -> RunSpec:
        try:
            return RunSpec.model_validate(self.data)
        except ValidationError as invalid:
            found: dict[Key, str] = {}
            for error in invalid.errors(include_url=False):
                found.setdefault(*explain(error, self.data))
        # A union reports every branch that failed. The one that got deepest is the one that was meant.
        parents = {key[:length] for key in found for length in range(len(key))}
        lines = [str(self.refusal(key, message)) for key, message in found.items() if key not in parents]
        raise InputError("\n".join(lines[:MISTAKES_SHOWN]))


def read_spec(path: Path | str, overrides: Iterable[str] = ()) -> Document:
    """`overrides` are written as for --set: KEY=VALUE."""
    path = Path(path)
    try:
        data, lines = parse(read_text(path, MAX_BYTES))
    except YAMLMistake as error:
        raise InputError(printable(f"{path}:{error.line}: {error}")) from None
    if not isinstance(data, dict):
        problem = "the spec is empty" if data is None else "a spec is a mapping of keys to values"
        raise InputError(printable(f"{path}:1: {problem}; the shortest is model: {{kind: toomre_zang}}"))
    places = {key: f"{path}:{line}" for key, line in lines.items()}
    document = Document(data, path.absolute().parent, str(path), places)
    for override in overrides:
        document = _overridden(document, override)
    if document.data.get("name") is None:
        return document.with_values({"name": path.stem}, str(path))
    return document


def _overridden(document: Document, override: str) -> Document:
    name, equals, text = (part.strip() for part in override.partition("="))
    place = f"--set {override[:100]}"
    if not equals or not text:
        raise InputError(printable(f"{place}: write KEY=VALUE, such as model.n=6 or tolerance=null"))
    try:
        value = parse(text, tuple(name.split("."))).data
    except YAMLMistake as error:
        raise InputError(printable(f"{place}: {error}")) from None
    return document.with_values({name: value}, place)


def _steps(name: str, data: dict[str, Any]) -> list[str]:
    steps = name.split(".")
    if not all(steps) or len(steps) > MAX_DEPTH:
        raise InputError("write a key as words with dots between them, such as model.n")
    if steps[0] != "sweep" or len(steps) == 1:
        return steps
    # The keys inside `sweep` have dots of their own.
    swept = data.get("sweep")
    if isinstance(swept, dict) and (parent := ".".join(steps[1:-1])) in swept:
        return ["sweep", parent, steps[-1]]
    return ["sweep", ".".join(steps[1:])]


def _assign(node: Any, steps: list[str], value: Any, above: Key = ()) -> Key:
    """Put the value in its place, making the mappings on the way. Gives the key with its list indices."""
    step: Any = steps[0]
    if isinstance(node, list):
        if steps[0] not in map(str, range(len(node))):
            raise InputError(
                f"{dotted(above)} is a list of {len(node)}; count from 0, as in {dotted(above)}.0"
            )
        step = int(step)
    elif not isinstance(node, dict):
        raise InputError(f"{dotted(above)} is a single value, with no key {step}")
    key = (*above, step)
    if len(steps) == 1:
        node[step] = deepcopy(value)
        return key
    inner = node[step] if isinstance(node, list) else node.get(step)
    if inner is None or (key == ("model", "gas") and inner is True):
        node[step] = {}
    elif isinstance(inner, str) and key[0] == "method" and (not above or isinstance(node, list)):
        node[step] = {"kind": inner}
    elif key == ("softening",) and isinstance(inner, int | float):
        node[step] = {"kernel": "plummer", "length": inner}
    return _assign(node[step], steps[1:], value, key)
