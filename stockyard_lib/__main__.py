"""`python -m stockyard_lib` is the `stockyard` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
