"""The cost model, as plain immutable values. `cost.py` is the place to start reading."""
