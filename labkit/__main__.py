"""``python -m labkit``, for when the ``labkit`` script is not on the PATH."""

from labkit.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
