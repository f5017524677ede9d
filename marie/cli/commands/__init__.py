"""The subcommands of `marie`."""
