from marie.store.sqlite.inverted.runs import entries as entries
from marie.store.sqlite.inverted.runs import invert as invert
from marie.store.sqlite.inverted.runs import merge as merge
from marie.store.sqlite.inverted.runs import seek as seek
