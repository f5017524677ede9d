from marie.query.likely.arithmetic import decoded as decoded
from marie.query.likely.arithmetic import dots as dots
from marie.query.likely.arithmetic import mean_odds as mean_odds
from marie.query.likely.arithmetic import neighbours as neighbours
from marie.query.likely.arithmetic import suggesting as suggesting
from marie.query.likely.arithmetic import summed as summed
