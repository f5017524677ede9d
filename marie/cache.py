"""Where MARIE keeps files that can be deleted at any time."""

import os
from pathlib import Path


def cache_folder() -> Path:
    """The folder that MARIE_CACHE names, else the user's cache folder. It may not exist yet."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("MARIE_CACHE") or user_cache_path("marie", appauthor=False)).expanduser()
