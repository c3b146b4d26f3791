"""`python -m flows.cli` is the `cliots` command."""

from flows.cli import main

if __name__ == "__main__":
    main()
