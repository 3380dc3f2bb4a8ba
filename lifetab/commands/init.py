"""`lifetab init`: start an input folder."""

import argparse
import tempfile
from pathlib import Path

from lifetab import PUBLIC_COUNTS
from lifetab.errors import LifetabError
from lifetab.export.files import write_file
from lifetab.temporary import private_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="a new folder, or one that has your own files")
    parser.add_argument("--demo", action="store_true", help="write the synthetic demo instead")


def run(args: argparse.Namespace) -> int:
    """The public counts get a folder of their own, which a later `init` brings up to date."""
    with tempfile.TemporaryDirectory(dir=private_folder()) as temporary:
        source, target = PUBLIC_COUNTS, args.folder / "lifetab-public"
        if args.demo:
            from lifetab.demo import write_demo

            if args.folder.is_dir() and any(args.folder.iterdir()):
                raise LifetabError(
                    f"{args.folder} is not empty, and synthetic counts must not mix with real "
                    "ones. Name a new folder."
                )
            source, target = write_demo(Path(temporary)), args.folder
        for path in filter(Path.is_file, source.rglob("*")):
            write_file(target / path.relative_to(source), path.read_bytes())
    if args.demo:
        print(f"Wrote the demo to {target}. Its counts are SYNTHETIC and describe no real place.")
    else:
        print(f"Wrote the public counts to {target}; its README.md gives their sources.")
        print(
            f"Add your own files to {args.folder}: they take the place of these where both exist."
        )
    print(f"Next: `lifetab check {args.folder}`, then `lifetab build {args.folder}`.")
    return 0
