"""MARIE and its peers behind one interface: the whole set of matches, and a ranking."""

import hashlib
import re
import sqlite3
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Protocol

Ranking = list[tuple[str, float]]

# FTS5 has no stop list, and would lose most matches if it required these.
STOP_WORDS = {"a", "an", "the", "is", "are", "be", "being", "there", "some", "of", "in", "on", "at", "to"}
STOP_WORDS |= {"by", "for", "from", "with", "and", "or", "as", "it", "its", "his", "her", "their", "that"}


class Engine(Protocol):
    def matches(self, query: str, mode: str = "exact") -> Mapping[str, float]:
        """Each caption that the engine would return, by id, with its score."""

    def ranking(self, query: str, limit: int) -> Ranking:
        """The best captions and their scores, best first."""


def words(query: str) -> list[str]:
    return re.findall(r"\w+", query.lower())


class Marie:
    """Exact mode for sets, the default mode for rankings."""

    def __init__(self, folder: Path, texts: Mapping[str, str]) -> None:
        import marie

        self.library = marie.Library(folder)
        if texts:
            self.library.add(marie.Caption(id=id, text=text) for id, text in texts.items())

    def matches(self, query: str, mode: str = "exact") -> Mapping[str, float]:
        return {hit.id: hit.score for hit in self.library.search(query, mode=mode, limit=None)}

    def ranking(self, query: str, limit: int) -> Ranking:
        return [(hit.id, hit.score) for hit in self.library.search(query, limit=limit)]


class Fts5:
    """SQLite's FTS5 with Porter stems: all but stop words for sets, BM25 over any word for ranks."""

    def __init__(self, folder: Path, texts: Iterable[tuple[str, str]]) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.db = sqlite3.connect(folder / "fts5.db")
        if not self.db.execute("select 1 from sqlite_master").fetchone():
            with self.db:
                self.db.execute("begin")
                self.db.execute("create virtual table c using fts5(id unindexed, text, tokenize=porter)")
                self.db.executemany("insert into c values (?, ?)", texts)
                self.db.execute("insert into c(c) values ('optimize')")

    def matches(self, query: str, mode: str = "exact") -> Mapping[str, float]:
        telling = " ".join(word for word in words(query) if word not in STOP_WORDS)
        return dict(self._search(telling, " AND ", -1))

    def ranking(self, query: str, limit: int) -> Ranking:
        return self._search(query, " OR ", limit)

    def _search(self, query: str, operator: str, limit: int) -> Ranking:
        expression = operator.join(f'"{word}"' for word in words(query)) or '""'
        sql = "select id, -rank from c where c match ? order by rank limit ?"
        return self.db.execute(sql, (expression, limit)).fetchall()


class Whoosh:
    """Whoosh with its stemming analyser and stop list, used as FTS5 is."""

    def __init__(self, folder: Path, texts: Iterable[tuple[str, str]]) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            from whoosh import analysis, fields, index, qparser

        folder.mkdir(parents=True, exist_ok=True)
        schema = fields.Schema(id=fields.STORED, text=fields.TEXT(analysis.StemmingAnalyzer(), phrase=False))
        if not index.exists_in(folder) or index.open_dir(folder).is_empty():
            with index.create_in(folder, schema).writer(limitmb=256) as writer:
                for id, text in texts:
                    writer.add_document(id=id, text=text)
        self.searcher = index.open_dir(folder).searcher()
        self.all_words = qparser.QueryParser("text", schema)
        self.any_word = qparser.QueryParser("text", schema, group=qparser.OrGroup)

    def matches(self, query: str, mode: str = "exact") -> Mapping[str, float]:
        hits = self.searcher.search(self.all_words.parse(" ".join(words(query))), limit=None)
        return {hit["id"]: hit.score for hit in hits}

    def ranking(self, query: str, limit: int) -> Ranking:
        # Whoosh 2.7's skipping of poor blocks can loop for ever on a large index.
        hits = self.searcher.search(self.any_word.parse(" ".join(words(query))), limit=limit, optimize=False)
        return [(hit["id"], hit.score) for hit in hits]


class Embedder:
    """Cosine similarity of sentence embeddings. Its sets have no end, so the caller cuts them off."""

    FLOOR = 0.3  # below any cut-off worth trying

    def __init__(self, model: str, cache: Path, texts: Mapping[str, str], queries: list[str]) -> None:
        import numpy

        everything = [*texts.values(), *queries]
        cache.mkdir(parents=True, exist_ok=True)
        path = cache / (hashlib.sha256("\n".join([model, *everything]).encode()).hexdigest()[:16] + ".npy")
        if not path.exists():
            from sentence_transformers import SentenceTransformer

            numpy.save(path, SentenceTransformer(model).encode(everything, normalize_embeddings=True))
        vectors = numpy.load(path)
        self.ids = list(texts)
        self.captions = vectors[: len(texts)]
        self.queries = dict(zip(queries, vectors[len(texts) :], strict=True))

    def matches(self, query: str, mode: str = "exact") -> Mapping[str, float]:
        cosines = self.captions @ self.queries[query]
        return {self.ids[n]: float(cosines[n]) for n in (cosines >= self.FLOOR).nonzero()[0]}

    def ranking(self, query: str, limit: int) -> Ranking:
        cosines = self.captions @ self.queries[query]
        return [(self.ids[n], float(cosines[n])) for n in (-cosines).argsort()[:limit]]
