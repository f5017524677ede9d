"""`marie completion`."""

import click
from click import shell_completion

from marie.cli.common import library_option

SHELLS = {
    "bash": shell_completion.BashComplete,
    "zsh": shell_completion.ZshComplete,
    "fish": shell_completion.FishComplete,
}


@click.command()
@click.argument("shell", type=click.Choice(list(SHELLS)))
@library_option
@click.pass_context
def completion(ctx: click.Context, shell: str) -> None:
    """Print the script that makes Tab complete commands and flags. Load it from your shell's start-up file:

    \b
      eval "$(marie completion bash)"    # ~/.bashrc
      eval "$(marie completion zsh)"     # ~/.zshrc
      marie completion fish | source     # ~/.config/fish/config.fish
    """
    click.echo(SHELLS[shell](ctx.find_root().command, {}, "marie", "_MARIE_COMPLETE").source())
