"""Sorts the files under a folder into photos with their sidecars, tables, and the rest."""

import os
import re
from collections import Counter
from dataclasses import dataclass, field

from marie.sources.common.cells import is_picture
from marie.sources.common.report import reason
from marie.sources.detect import TABLE_SUFFIXES, suffix_of
from marie.sources.photos.sidecars import Neighbours, is_takeout
from marie.store.folder import STORE

# Hidden files, Excel's locks, and the thumbnails and wastebaskets of file servers and Lightroom.
_UNSEEN = re.compile(r"\..*|~\$.*|@eaDir|__MACOSX|#recycle|\$RECYCLE\.BIN|.*\.lrdata|Thumbs\.db|desktop\.ini")
_NOT_CAPTIONS = re.compile(r"read.?me|licen[cs]e|copying|notice|requirements", re.IGNORECASE)

Album = dict[str, list[str]]  # the names of one folder's photos, each with those of its sidecars


@dataclass
class FolderContents:
    albums: dict[str, Album] = field(default_factory=dict)  # by the folder's path, which ends in a slash
    tables: list[str] = field(default_factory=list)
    unreadable: dict[str, str] = field(default_factory=dict)  # why, by the folder's path
    others: Counter[str] = field(default_factory=Counter)  # by extension


def survey_folder(root: str, *, had_photos: bool) -> FolderContents:
    """Links to folders are followed, each folder being visited once."""
    survey, texts = FolderContents(), []
    visited: set[str] = set()

    def unreadable(error: OSError) -> None:
        survey.unreadable[os.path.join(error.filename, "")] = reason(error)

    for folder, folders, files in os.walk(root, onerror=unreadable, followlinks=True):
        real = os.path.realpath(folder)
        if real in visited or (STORE in files and folder != root):
            folders.clear()
            continue
        visited.add(real)
        inner = (name for name in folders if not _UNSEEN.fullmatch(name))
        folders[:] = sorted(inner, key=lambda name: (os.path.islink(os.path.join(folder, name)), name))
        names = sorted(name for name in files if not _UNSEEN.fullmatch(name))
        neighbours = Neighbours(names)
        if album := {name: neighbours.sidecars(name) for name in names if is_picture(name)}:
            survey.albums[os.path.join(folder, "")] = album
        for name in sorted(set(names).difference(album, *album.values())):
            path, suffix = os.path.join(folder, name), suffix_of(name)
            is_table = suffix in TABLE_SUFFIXES or (suffix == ".txt" and "captions" in name.lower())
            if is_table and os.path.isfile(path) and not is_takeout(path):
                survey.tables.append(path)
            elif suffix == ".txt" and os.path.isfile(path) and not _NOT_CAPTIONS.match(name):
                texts.append(path)
            else:
                survey.others[suffix] += 1
    # Among photos or tables, a stray text is more likely a note or an orphaned sidecar than a list.
    if texts and (had_photos or survey.albums or survey.tables):
        survey.others[".txt"] += len(texts)
    else:
        survey.tables += texts
    return survey


def survey_photos(folder: str, names: list[str]) -> FolderContents:
    """Some photos of one folder."""
    neighbours = Neighbours(os.listdir(folder))
    return FolderContents({os.path.join(folder, ""): {name: neighbours.sidecars(name) for name in names}})
