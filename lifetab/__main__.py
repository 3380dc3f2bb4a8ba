"""`python -m lifetab` is the `lifetab` command."""

from lifetab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
