"""A bound that is there at once, for the moment in which a slow one is being worked out."""

from collections.abc import Collection, Sequence

from radhaz.hazard.attitudes import expected_attitude
from radhaz.hazard.emitters.transmitter import TransmitterModel
from radhaz.hazard.mesh.layout import Layout, Superposition
from radhaz.hazard.scene import Load
from radhaz.hazard.state import ShipState
from radhaz.physics.frames import Attitude
from radhaz.ship.model import Ship

_UNBOUNDED = 1e9


class Ceilings:
    """Each source's ratios with nothing known of it or of the ship. Forgetting never lowers a ratio, so no
    state within the ship file gives more."""

    def __init__(self, ship: Ship, sources: Sequence[TransmitterModel], layout: Layout) -> None:
        nothing_known = ShipState()
        self._layout = layout
        self._attitude = expected_attitude(ship, nothing_known)
        emitters = tuple(source.status(nothing_known).present for source in sources)
        self._ratios = Superposition.of(layout, emitters, self._attitude).ratios

    def areas_over(
        self,
        load: Load,
        changed: Collection[int],
        beyond_file: Collection[int],
        attitude: Attitude,
        *,
        has_moved: bool,
    ) -> list[str]:
        """Those that may be over their limit once the `changed` sources, and if the ship `has_moved` to
        `attitude` all that move with her, are no longer as in `load`."""
        summed = Superposition.of(self._layout, load.emitters, load.attitude)
        is_within = all(most.joined(own) == most for most, own in zip(self._attitude, attitude, strict=True))
        for patches, footprints in self._layout.frames:
            for number, footprint in enumerate(footprints):
                if number in changed or (has_moved and footprint.moves and load.emitters[number]):
                    is_bounded = number not in beyond_file and (is_within or not footprint.moves)
                    ceiling = self._ratios[number, :, patches] if is_bounded else _UNBOUNDED
                    summed.ratios[number, :, patches] = ceiling
        ratios = summed.by_limit_type().max(axis=0).tolist()
        return [
            place.area.id for place, ratio in zip(self._layout.places, ratios, strict=True) if not ratio <= 1
        ]
