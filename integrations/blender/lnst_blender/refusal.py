"""The error that the artist can put right."""


class Refusal(Exception):
    """Its text is shown as it is, so it gives the cause and the remedy."""
