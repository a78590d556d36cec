"""The course's exercises and puzzles."""

from .exercises import check, race
from .puzzles import puzzle

__all__ = ["check", "puzzle", "race"]
