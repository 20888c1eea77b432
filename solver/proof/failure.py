"""The exceptions that end an unsuccessful attempt at a proof."""


class NotProved(Exception):
    """A proof failed. `cause` is a clause in lower case, and `advice` is whole sentences."""

    def __init__(self, cause: str, advice: str = "", *, repairable: bool = False) -> None:
        super().__init__(cause)
        self.cause, self.repairable = cause, repairable
        repair = "Building a design from these points, and proving that, may help."
        self.reason = " ".join(
            filter(None, (f"{cause[0].upper()}{cause[1:]}.", advice, repair if repairable else ""))
        )


class TooFewUnknowns(NotProved):
    """The group was ruled out before any work, so any other group's failure is reported instead."""
