"""YAML, such as PhotoPrism's, as the JSON that says the same."""

import io
import json

import yaml

from marie import limits
from marie.errors import MarieError
from marie.sources.common.streams import Text


def as_json(text: Text) -> Text:
    """All values stay text, so that 007 is not 7. Aliases, which can multiply, are refused."""
    lines, size = [], 0
    for _, line in text.lines():
        if line is None or (size := size + len(line)) > limits.METADATA_BYTES:
            raise MarieError(
                f"it is larger than the limit of {limits.METADATA_BYTES:,} bytes. Save it as JSON"
            )
        lines.append(line)
    source, loader, depth = "".join(lines), getattr(yaml, "CBaseLoader", yaml.BaseLoader), 0
    try:
        for event in yaml.parse(source, loader):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > limits.NESTING or isinstance(event, yaml.AliasEvent):
                raise MarieError("its YAML has aliases, or is nested too deep. Save it as JSON")
        documents = "\n".join(json.dumps(each, indent=0) for each in yaml.load_all(source, loader) if each)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise MarieError(
            f"its YAML is damaged{f' at line {mark.line + 1}' if mark else ''}. Mend it"
        ) from error
    return Text(io.BytesIO(documents.encode()))
