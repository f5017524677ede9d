"""The gazetteer's records of people: their names, and the words for those of each country."""

import pkgutil
from collections import defaultdict
from importlib import import_module

from marie.meaning import Concept
from marie.words.atlas.places import Atlas
from marie.words.concept_names import concept_name, part_of_speech, word_key
from marie.words.data import WORDNET_FILE, fold
from marie.words.names.gazetteer import FAMILY, MAN, WOMAN
from marie.words.tables.mapped import MappedTable

Records = dict[str, str]


def personal_names() -> Records:
    """Who bears each name, from Faker's lists for all the languages that it writes in Latin letters."""
    lists = {"first_names_male": MAN, "first_names_female": WOMAN, "last_names": FAMILY}
    lists |= {name.replace("_names", "_romanized_names"): of for name, of in lists.items()}
    found: dict[str, set[str]] = defaultdict(set)
    package = import_module("faker.providers.person")
    for language in pkgutil.iter_modules(package.__path__):
        provider = vars(import_module(f"{package.__name__}.{language.name}").Provider)
        for attribute, of in lists.items():
            names = provider.get(attribute)
            for name in map(fold, names if isinstance(names, tuple | list | dict) else ()):
                if len(name) > 2 and name.isascii() and name.isalpha():
                    found[name].add(of)
    return {name: "".join(sorted(of)) for name, of in sorted(found.items())}


def demonym_records(atlas: Atlas, peoples: dict[Concept, list[str]]) -> Records:
    """For each stated demonym an adjective and a noun, and for each place all its adjectives."""
    records: Records = {}
    lists: dict[str, list[str]] = defaultdict(list)
    added: dict[str, list[str]] = defaultdict(list)
    pertains = _wordnets_demonyms(atlas)
    for country, spellings in peoples.items():
        for spelling in spellings:
            key = word_key(spelling)
            senses = atlas.glossary.senses(key)
            for pos in sorted({"a", "n"} - senses.keys()):
                kind = "inhabitant-1" if pos == "n" else ""
                records[f"={concept_name(key, pos)}"] = f"{spelling}\t{kind}\t\t\t{country}"
                added[key].append(concept_name(key, pos))
            adjective = senses["a"][0].concept if "a" in senses else concept_name(key, "a")
            records.setdefault(f"={adjective}", f"\t\t\t\t{country}")
            pertains[adjective] = country
            while " " in key:
                key, _, last = key.rpartition(" ")
                added[f">{key}"].append(last)
    for adjective, place in pertains.items():
        lists[f"~{place}"].append(adjective)
    records["+"] = "\t".join(f"{key}={' '.join(items)}" for key, items in added.items())
    return records | {key: " ".join(items) for key, items in lists.items()}


def _wordnets_demonyms(atlas: Atlas) -> dict[Concept, Concept]:
    """The adjectives that pertain to a place, each with it."""
    concepts = [key[1:] for key in MappedTable.open(WORDNET_FILE) if key[0] == "="]
    adjectives = [concept for concept in concepts if part_of_speech(concept) == "a"]
    pairs = ((each, noun) for each in adjectives for noun in atlas.glossary.related(each, "pertainyms"))
    return {adjective: noun for adjective, noun in pairs if noun in atlas.places}
