"""One checkable statement of the paper, with what we computed and the verdict that follows."""

from dataclasses import dataclass
from enum import StrEnum

__all__ = ["Claim", "Verdict"]


class Verdict(StrEnum):
    """What a computation says of a claim."""

    HOLDS = "holds"
    UNDER_A_READING = "holds under a stated reading"
    DOES_NOT_HOLD = "does not hold"

    @classmethod
    def of(cls, as_written: object, under_reading: object = False) -> "Verdict":
        """Turn the outcome of a check, and of a second one under another reading, into a verdict.

        >>> print(Verdict.of(False, under_reading=True))
        holds under a stated reading
        """
        if as_written:
            return cls.HOLDS
        return cls.UNDER_A_READING if under_reading else cls.DOES_NOT_HOLD


@dataclass(frozen=True)
class Claim:
    """A statement of the paper beside our own result. Every field is short, plain text.

    Attributes
    ----------
    where : str
        The place in the paper, such as ``"Figure 3(b)"``.
    statement : str
        The claim, in one sentence of our own.
    paper : str
        The value that the paper gives.
    ours : str
        The value that we compute, with its uncertainty where it has one.
    verdict : Verdict
        Decided by code, usually with :meth:`Verdict.of`.
    reading : str
        How the paper must be read for the claim to hold, or a remark on how it was checked.
    """

    where: str
    statement: str
    paper: str
    ours: str
    verdict: Verdict
    reading: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "verdict", Verdict(self.verdict))
        if self.verdict is Verdict.UNDER_A_READING and not self.reading:
            raise ValueError(f"State the reading under which this claim holds: {self.statement}")
