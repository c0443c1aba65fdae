"""Right answers for the synthetic power supply, worked out by an independent implementation."""

# The first unit of the sample's units.csv, whose AUX has failed.
REPLACE = {"FAN", "BULK", "OUTC", "RLY"}
TOTAL, CORRECTIVE_TOTAL = 920.725848, 1629.488352
RELIABILITY, CORRECTIVE_RELIABILITY = 0.940337595, 0.593354226

# From the sample's history.csv.
AS_OF = "2026-06-30"
SERIAL = "000017"
AGES = {
    "FAN": 0,
    "BULK": 0,
    "OUTC": 133,
    "RLY": 2166,
    "AUX": 133,
    **dict.fromkeys(("IGBT", "GATE", "CTRL", "FUSE", "CONN", "SENS"), 3740),
}
FAN_WEIBULL = {"shape": 3.45372, "scale": 2038.56}

# Per unit over 15 years. Simulated, so only roughly right.
LIFE_CYCLE_COSTS = {"corrective": 5900, "opportunistic": 3780}

# The sample depot's first unit smells burnt, which its generator gives only to the IGBT and the capacitors.
BURNT_PARTS = ("200-0450", "700-1010")
