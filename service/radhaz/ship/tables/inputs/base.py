"""What every [[input]] table has."""

from pydantic import Field

from radhaz.ship.tables.section import Id, Section


class InputSection(Section):
    id: Id
    """The name by which transmitters and [motion] refer to this input."""
    url: str = Field(max_length=512)
    """Where the equipment is."""
    stale_after_s: float = Field(5.0, ge=0.1, le=3600)
    """A value that has not been renewed for this long counts as unknown."""

    @property
    def patience_s(self) -> float:
        """The silence that puts the link itself in doubt. A talker that is merely late keeps it."""
        return 2 * self.stale_after_s

    @property
    def tells_changes_once(self) -> bool:
        """Whether its decoder repeats a value that is sent only once, and may change in a silence."""
        return False

    def pointing_given(self, transmitter_id: str) -> tuple[str, ...]:
        """The angles that it is sure to give of a dish that listens to it, as keys of the state JSON."""
        return ()


class MotionInputSection(InputSection):
    """An input that can carry the ship's motion, with the corrections for how its sensor is mounted."""

    invert_roll: bool = False
    """Set this if the sensor reads positive with the port side down."""
    invert_pitch: bool = False
    """Set this if the sensor reads positive with the bow down."""
    roll_offset_deg: float = Field(0.0, ge=-45, le=45)
    """Added to the roll, after any inversion, so that an upright ship reads 0."""
    pitch_offset_deg: float = Field(0.0, ge=-45, le=45)
    """Added to the pitch, after any inversion, so that an even keel reads 0."""
    heading_offset_deg: float = Field(0.0, ge=-360, le=360)
    """Added to the heading, for a sensor that is not lined up with the bow."""
