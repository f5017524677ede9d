"""The probability that a caption shows what was asked, from the features of their alignment.

    fillers --> the best evidence --> what the slot --+
                for each slot         costs           +--> the log odds, less all the costs
    ties ---------------------------> what the tie ---+
                                      costs

A slot's cost weighs how poorly it is filled against how much its word matters. Each arrow is a small fitted
layer (`log_odds` in arithmetic.py), and several fits are averaged. lexicon/likely/model.npz holds them, with
the cut-off of the likely set.
"""

from functools import cache
from math import tanh
from typing import NamedTuple

from marie.query.likely.features import Features
from marie.query.likely.similarity import Buffer, arithmetic, mapped

FILE = "likely/model.npz"


class Model(NamedTuple):
    fits: dict[str, list[tuple[Buffer, int]]]  # "museum 1" is the first that was made without that collection
    cutoff: float  # the least probability of a likely match
    slope: float  # with the offset, it tempers the fits' log odds for collections that they never saw
    offset: float

    def probabilities(self, features: Features) -> list[float]:
        odds = arithmetic.mean_odds(list(self.fits.values()), features)
        return [(1 + tanh((self.slope * each + self.offset) / 2)) / 2 for each in odds]

    def unseen(self, collection: str) -> "Model":
        """The fits that know nothing of a collection."""
        return self._replace(fits={k: fit for k, fit in self.fits.items() if k.split()[0] == collection})


@cache
def shipped_model() -> Model:
    tables = mapped("likely-model", lambda compiler: compiler.model_tables(FILE))
    numbers = tables.pop("numbers").cast("d")
    fits: dict[str, list[tuple[Buffer, int]]] = {}
    for name, weights in tables.items():
        fit, outputs, _ = name.split("/")
        fits.setdefault(fit, []).append((weights, int(outputs)))
    return Model(fits, *numbers)
