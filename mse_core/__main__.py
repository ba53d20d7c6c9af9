"""`python -m mse_core` is the `mse` command."""

from mse_core.cli import main

if __name__ == "__main__":
    main()
