from collections.abc import Set

class Walker:
    def __init__(
        self,
        program: object,
        pairs: dict[str, list[tuple[int, int]]],
        traits: dict[int, frozenset[str]],
        settings: Set[int],
    ) -> None: ...
    def leads(self, name: str, source: int, target: int) -> bool: ...
    def related(self, wanted: list[tuple[str, ...]]) -> list[int]: ...
