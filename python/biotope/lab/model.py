"""A model that is text in memory."""

from dataclasses import dataclass, field

from .. import _native


@dataclass(frozen=True)
class Model:
    """A model's source, which is a target as its file would be. A `%%biotope` cell makes one.

    It is compiled at once, so a mistake raises `ModelError` here. Its data files are read from the
    working folder.
    """

    source: str = field(repr=False)
    name: str = "model"

    def __post_init__(self) -> None:
        _native.describe((self.name, self.source))
