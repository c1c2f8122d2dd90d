"""Lets `python -m riskproj` stand for `riskproj`."""

from riskproj.cli.main import main

if __name__ == "__main__":
    main()
