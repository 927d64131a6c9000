"""Checks of input, atomic files, progress and threads."""
