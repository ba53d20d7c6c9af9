"""`mse explore`."""

import threading
from contextlib import suppress
from importlib.util import find_spec
from typing import Annotated

import typer

from mse_core.cli.options import ScenarioArgument, SeedOption, SimsOption
from mse_core.console import warn
from mse_core.errors import MseError


def explore_command(
    source: ScenarioArgument,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="The port to use. The default is any free one.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the page's address without opening it.")
    ] = False,
    sims: SimsOption = None,
    seed: SeedOption = None,
) -> None:
    """Open a page that simulates again as you change a scenario. Its file is left as it is."""
    if find_spec("tornado") is None:
        raise MseError(
            "the explorer needs an extra. In the folder that you installed from, run: "
            'pip install ".[explore]"'
        )
    import asyncio
    import webbrowser

    from mse_core.explore.server import serve
    from mse_core.explore.session import Session

    def ready(address: str) -> None:
        print(f"The explorer is at {address}", flush=True)
        warn("Press Ctrl+C to stop it. Download the scenario first to keep your changes.")
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    session = Session(source, sims, seed)
    with suppress(KeyboardInterrupt):
        asyncio.run(serve(session, port, ready))
