from marie.store.inverted.runs import entries as entries
from marie.store.inverted.runs import invert as invert
from marie.store.inverted.runs import merge as merge
from marie.store.inverted.runs import seek as seek
