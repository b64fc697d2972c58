"""``python -m shs_symbolic`` is the ``shs`` command."""

from shs_symbolic.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
