"""What the page is built from: example queries and the graph's layout."""

from itertools import combinations

from marie.display.examples import examples
from marie.web.graph import MOST_NODES, lay_out


def test_examples_come_from_the_library_and_find_something(sample_library):
    queries = examples(sample_library)
    assert len(queries) == 6 and all(sample_library.search(query).total for query in queries)


def test_a_library_of_bare_nouns_has_examples_too(library_of):
    assert examples(library_of("lighthouse", "a lighthouse", "windmill")) == ["lighthouse", "windmill"]


def test_boxes_lie_apart_and_within_the_drawing(sample_library):
    meanings = [sample_library.meaning(caption.id) for caption in sample_library.workspace.sample(60)]
    meanings.append(sample_library.parse("A dog chases a cat under a red car. " * 20).meaning)
    for meaning in meanings:
        graph = lay_out(meaning, [])
        assert len(graph.boxes) + graph.left_out == len(meaning.nodes) and len(graph.boxes) <= MOST_NODES
        assert all(box.x + box.width <= graph.width and box.y < graph.height for box in graph.boxes)
        assert all(
            abs(a.x - b.x) >= a.width or abs(a.y - b.y) >= a.height for a, b in combinations(graph.boxes, 2)
        )


def test_the_graph_of_a_long_caption_shows_the_match(sample_library):
    text = "A dog chases a cat under a red car. " * 20 + "A walrus sleeps."
    graph = lay_out(sample_library.parse(text).meaning, [(text.index("walrus"), text.index(" sleeps"))])
    assert [box.word for box in graph.boxes if "matched" in box.style] == ["walrus"]
