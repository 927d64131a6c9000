"""One checkable statement of the paper, with what we computed and what follows from it."""

from dataclasses import dataclass
from enum import StrEnum

__all__ = ["Claim", "Outcome", "Verdict"]


class Outcome(StrEnum):
    """The book's four verdicts on a claim.

    A claim *does not hold* only if a proof, a counter-example or a test with the power to decide
    tells against it. If we merely fail to get the paper's result, it is *not recovered*.
    """

    HOLDS = "holds"
    UNDER_A_READING = "holds under a stated reading"
    NOT_RECOVERED = "not recovered"
    DOES_NOT_HOLD = "does not hold"

    @classmethod
    def of(
        cls, as_written: object, under_reading: object = False, *, refuted: object = False
    ) -> "Outcome":
        """Judge by a check as written, a second under another reading, and any refutation.

        >>> print(Outcome.of(False), "/", Outcome.of(False, refuted=True))
        not recovered / does not hold
        """
        if as_written:
            return cls.HOLDS
        if under_reading:
            return cls.UNDER_A_READING
        return cls.DOES_NOT_HOLD if refuted else cls.NOT_RECOVERED


class Verdict(StrEnum):
    """`Outcome` in three classes, for programs that expect exactly three.

    Here "does not hold" says only that no reading bore the claim out, and so includes "not
    recovered". Use `Outcome` to tell whether the paper is at fault.
    """

    HOLDS = "holds"
    UNDER_A_READING = "holds under a stated reading"
    DOES_NOT_HOLD = "does not hold"

    @classmethod
    def of(cls, as_written: object, under_reading: object = False) -> "Verdict":
        """Judge by a check as written, and a second under another reading.

        >>> print(Verdict.of(False, under_reading=True))
        holds under a stated reading
        """
        return cls(Outcome.of(as_written, under_reading, refuted=True).value)


@dataclass(frozen=True)
class Claim:
    """A statement of the paper beside our own result, in plain text.

    Attributes
    ----------
    where : str
        The place in the paper, such as ``"Figure 3(b)"``.
    statement : str
        The claim, in a sentence of our own.
    paper : str
        The value that the paper gives, if any. The statement includes it.
    ours : str
        What we find, in sentences, with its uncertainty where it has one.
    verdict : Verdict
        The outcome in three classes. Pass an `Outcome` here to set both.
    reading : str
        How the paper must be read for the claim to hold, or a remark on the result.
    rule : str
        What would count as bearing the claim out, where that is not obvious.
    outcome : Outcome
        The verdict that the book reports.
    """

    where: str
    statement: str
    paper: str
    ours: str
    verdict: Verdict | Outcome
    reading: str = ""
    rule: str = ""
    outcome: Outcome = Outcome.DOES_NOT_HOLD

    def __post_init__(self) -> None:
        outcome = Outcome(self.verdict)
        # A copy, as by dataclasses.replace, is given the three-class verdict and the outcome.
        if self.verdict is Verdict.DOES_NOT_HOLD and self.outcome == Outcome.NOT_RECOVERED:
            outcome = Outcome.NOT_RECOVERED
        verdict = Verdict.of(outcome is Outcome.HOLDS, outcome is Outcome.UNDER_A_READING)
        object.__setattr__(self, "outcome", outcome)
        object.__setattr__(self, "verdict", verdict)
        if outcome is Outcome.UNDER_A_READING and not self.reading:
            raise ValueError(f"State the reading under which this claim holds: {self.statement}")
