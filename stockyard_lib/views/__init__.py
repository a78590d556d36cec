"""Pictures. A `Scene` says what to draw; `svg.py` and `drawing.py` draw it the same way."""
