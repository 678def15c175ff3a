"""The example specs, which are configs/ in a checkout and part of the package once it is installed."""

import re
from pathlib import Path

from discmodes.basics.errors import InputError

_PACKAGE = Path(__file__).parents[1]
FOLDER = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "configs"
FIRST = ("milky_way_thin_thick", "own_sparc", "own_table")  # whole galaxies, with their gas


def examples() -> dict[str, str]:
    """Each example's name, with the comment on its first line."""
    texts = {path.stem: path.read_text(encoding="utf-8") for path in FOLDER.glob("*.yaml")}
    names = sorted(texts, key=lambda name: (name not in FIRST, name))
    return {name: texts[name].partition("\n")[0].lstrip("# ") for name in names}


def write_example(name: str, folder: Path) -> list[Path]:
    """Copy the spec and the data files that it names. No file of the user's is overwritten."""
    name = name.removesuffix(".yaml")
    if name not in examples():
        from discmodes.spec.base import choices

        raise InputError(f"there is no example {name!r}; {choices(name, list(examples()))}")
    spec = (FOLDER / f"{name}.yaml").read_text(encoding="utf-8")
    names = [f"{name}.yaml", *re.findall(r"^[^#\n]*\bfile: *([\w./-]+)", spec, re.MULTILINE)]
    contents = {folder / each: (FOLDER / each).read_bytes() for each in names}
    for path, content in contents.items():
        if path.exists() and (path.is_dir() or path.read_bytes() != content):
            raise InputError(f"{path} is already here, and differs from the example; move it away first")
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return list(contents)
