"""The secret that the noise of protected counts is drawn with. It stays outside every output."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from duckdb import DuckDBPyConnection
from filelock import FileLock
from platformdirs import user_config_path

from lifetab.engine.project import project
from lifetab.errors import LifetabError

VARIABLE = "LIFETAB_SECRET"
SHORTEST = 20

_MAY_PROTECT = """
from raw.settings
where disclosure = 'strict'
    or (disclosure = 'auto' and exists (from raw.files where {{ may_be_confidential() }}))
"""


def path() -> Path:
    return user_config_path("lifetab") / "secret"


def place() -> str:
    return VARIABLE if os.environ.get(VARIABLE) else str(path())


def provide(connection: DuckDBPyConnection) -> None:
    """Fill raw.secret if the loaded files may need it. One is made for a user who has none."""
    if not connection.execute(project().render(_MAY_PROTECT).sql).fetchall():
        return
    with suppress(OSError):
        if not (os.environ.get(VARIABLE) or path().exists()):
            path().parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with FileLock(path().with_suffix(".lock")):
                if not path().exists():
                    pending = path().with_suffix(".new")
                    pending.touch(mode=0o600)
                    pending.write_text(secrets.token_hex(32), encoding="utf-8")
                    pending.replace(path())
    # Without one, no protected count has a value, and `require` keeps the build from publishing.
    connection.execute("delete from raw.secret; insert into raw.secret values (?)", [_kept()])


def require(secret_id: str | None, earlier_id: str | None, folder: Path) -> None:
    """Stop a protected build whose noise could be averaged with that of another."""
    if secret_id is None:
        raise LifetabError(
            f"Protection needs a secret, which could not be kept in {path()}. "
            f"Make that folder writable, or set {VARIABLE} to a long random text, the same for "
            "every build."
        )
    if earlier_id not in (None, secret_id):
        raise LifetabError(
            f"{folder} was protected with another secret than that in {place()}. Two releases of "
            "the same deaths with different noise would give more away than one. Copy the secret "
            "from where that build was made or, if it was never shared, delete that folder."
        )


def _kept() -> str | None:
    try:
        secret = (os.environ.get(VARIABLE) or path().read_text("utf-8-sig", "replace")).strip()
    except OSError:
        return None
    if len(secret) < SHORTEST:
        raise LifetabError(
            f"The secret in {place()} could be guessed. "
            f"Give one of {SHORTEST} random characters or more."
        )
    return secret
