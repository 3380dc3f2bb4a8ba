"""What `lifetab docs` adds to the manifest that dbt's page shows. The page itself is dbt's."""

from typing import Any

Manifest = dict[str, Any]


def add_page(manifest: Manifest, name: str, markdown: str) -> None:
    """A page of text, at #!/overview/NAME."""
    manifest["docs"][f"doc.lifetab.__{name}__"] = {
        "name": f"__{name}__",
        "package_name": "lifetab",
        "block_contents": markdown,
    }


def link(node: dict[str, Any]) -> str:
    return f"[{node['name']}](#!/{node['resource_type']}/{node['unique_id']})"
