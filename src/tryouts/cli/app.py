"""tryouts app"""

from contextlib import suppress

import click

from tryouts.cli import output, wildcards
from tryouts.cli.flags import NotingRepeats
from tryouts.errors import import_extra


@click.command("app", cls=NotingRepeats)
@click.argument("files", nargs=-1, metavar="[FILE]...", callback=wildcards.files)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N",
    help="The port to listen on.  [default: a free one]",
)  # fmt: skip
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(files: tuple[str, ...], port: int, no_browser: bool) -> None:
    """Pick a team on a page in your browser.

    The page runs on this computer, and your table goes nowhere else. Name a FILE here, or drop
    one on the page. Ctrl-C stops it.
    """
    for package in ("starlette", "uvicorn"):
        import_extra(package, "app")
    import webbrowser

    from tryouts.support.background import in_background
    from tryouts.tables.sources.listing import Sources
    from tryouts.web.server import Server

    named = Sources.of(list(files)) if files else Sources([], ())
    server = Server(named.each, port)
    output.notes(named.notes)
    output.show_no_progress()  # The page shows it.
    with suppress(KeyboardInterrupt):
        output.say(f"The page is at {server.address}", "Press Ctrl-C to stop.")
        if not no_browser:
            in_background(lambda: webbrowser.open(server.address))  # Some browsers never return.
        server.serve_until_stopped()
