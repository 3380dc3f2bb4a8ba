"""The variables that a dbt project's files read, which tells a user's own from a mistake."""

import re
from pathlib import Path

import yaml

_FOLDERS = {
    "model-paths": ["models"],
    "macro-paths": ["macros"],
    "seed-paths": ["seeds"],
    "snapshot-paths": ["snapshots"],
    "analysis-paths": ["analyses"],
    "function-paths": ["functions"],
    "test-paths": ["tests"],
    "packages-install-path": ["dbt_packages"],
}
_SUFFIXES = (".sql", ".yml", ".yaml", ".md")


def names_read(root: Path, function: str) -> set[str]:
    """The names given to `var` or `env_var` anywhere in the project or its packages."""
    project = yaml.safe_load((root / "dbt_project.yml").read_bytes())
    paths = [*root.glob("*.yml")]
    for key, default in _FOLDERS.items():
        folders = project.get(key, default)
        for folder in [folders] if isinstance(folders, str) else folders:
            # A local package is a link, which rglob would not enter.
            for start in [root / folder, *filter(Path.is_symlink, (root / folder).glob("*"))]:
                paths += start.rglob("*")
    call = re.compile(rf"""\b{function}(?:\.has_var)?\s*\(\s*\\?['"]+([^'"\\]+)""")
    return {
        name
        for path in paths
        if path.suffix in _SUFFIXES and path.is_file()
        for name in call.findall(path.read_text(encoding="utf-8", errors="replace"))
    }
