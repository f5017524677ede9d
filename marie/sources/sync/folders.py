"""Sorts the files under a folder into photos with their sidecars, tables, and the rest."""

import os
from collections import Counter
from dataclasses import dataclass, field

from marie.sources.common.cells import is_picture
from marie.sources.common.file_names import (
    CONVERTED,
    DATABASES,
    NOT_CAPTIONS,
    UNSEEN,
    XML,
    is_table,
    stem_of,
    suffix_of,
)
from marie.sources.common.report import reason
from marie.sources.detect import is_known_xml
from marie.sources.photos.sidecars import Neighbours, is_takeout
from marie.store import STORE

Album = dict[str, list[str]]  # the names of one folder's photos, each with those of its sidecars


@dataclass
class FolderContents:
    albums: dict[str, Album] = field(default_factory=dict)  # by the folder's path, which ends in a slash
    tables: list[str] = field(default_factory=list)
    unreadable: dict[str, str] = field(default_factory=dict)  # why, by the folder's path
    others: Counter[str] = field(default_factory=Counter)  # by extension


def survey_folder(root: str, *, had_photos: bool) -> FolderContents:
    """Links to folders are followed, each folder being visited once."""
    survey, doubtful = FolderContents(), []
    visited: set[str] = set()

    def unreadable(error: OSError) -> None:
        survey.unreadable[os.path.join(error.filename, "")] = reason(error)

    for folder, folders, files in os.walk(root, onerror=unreadable, followlinks=True):
        real = os.path.realpath(folder)
        if real in visited or (STORE in files and folder != root):
            folders.clear()
            continue
        visited.add(real)
        inner = (name for name in folders if not UNSEEN.fullmatch(name))
        folders[:] = sorted(inner, key=lambda name: (os.path.islink(os.path.join(folder, name)), name))
        names = sorted(name for name in files if not UNSEEN.fullmatch(name))
        neighbours = Neighbours(names)
        if album := {name: neighbours.sidecars(name) for name in names if is_picture(name)}:
            survey.albums[os.path.join(folder, "")] = album
        rest = sorted(set(names).difference(album, *album.values()))
        saved_again = {stem_of(name) for name in rest if is_table(name)}
        for name in rest:
            path, suffix = os.path.join(folder, name), suffix_of(name)
            is_original = suffix in CONVERTED | XML and stem_of(name) not in saved_again
            if not os.path.isfile(path) or name == STORE:
                survey.others[suffix] += 1
            elif (is_table(name) and not is_takeout(path)) or (
                is_original and (suffix not in XML or is_known_xml(path))
            ):
                survey.tables.append(path)
            elif (is_original or suffix in DATABASES | {".txt", ".zip"}) and not NOT_CAPTIONS.match(name):
                doubtful.append(path)
            else:
                survey.others[suffix] += 1
    # Among photos or tables, these are more likely notes, settings, caches and backups than captions.
    texts = [path for path in doubtful if suffix_of(path) == ".txt"]
    if not (had_photos or survey.albums or survey.tables):
        survey.tables += texts or doubtful
    survey.others.update(suffix_of(path) for path in set(doubtful).difference(survey.tables))
    return survey


def survey_photos(folder: str, names: list[str]) -> FolderContents:
    """Some photos of one folder."""
    neighbours = Neighbours(os.listdir(folder))
    return FolderContents({os.path.join(folder, ""): {name: neighbours.sidecars(name) for name in names}})
