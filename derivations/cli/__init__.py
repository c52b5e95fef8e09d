"""The `derive` command. Each command imports its machinery when it runs, so that `--help` is instant."""

import pkgutil
import sys
from importlib import import_module

import typer

from derivations.cli import commands
from derivations.cli.output import fail
from numeric.errors import InputError, PrecisionError

app = typer.Typer(
    help="Checked derivations and certified digits for rates, risks and survival.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


@app.callback()
def _options() -> None:
    pass


for _module in pkgutil.iter_modules(commands.__path__):
    # A formula may begin with a minus sign.
    _settings = {"ignore_unknown_options": _module.name in ("check", "eval")}
    app.command(_module.name, context_settings=_settings)(
        import_module(f"{commands.__name__}.{_module.name}").command
    )


def main() -> None:
    try:
        app(prog_name="derive")
    except InputError as error:
        sys.exit(fail(str(error), 2))
    except PrecisionError as error:
        sys.exit(fail(str(error), 3))
