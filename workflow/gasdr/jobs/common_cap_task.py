"""What a job is told of one setting whose common cap it is to find."""

from gasdr.base.fields import Settings


class CommonCapTask(Settings):
    """Runs are given as JSON."""

    listed: list[str]  # the runs whose own caps are the starting point
    judged: list[str]  # the runs that the cap must suit; none if there is one listed run
    other_masses: list[str]  # the runs that are then given it unchanged
    safe_share: float  # of the draws
