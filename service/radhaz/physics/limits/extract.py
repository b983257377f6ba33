"""Everything that a standard says about one frequency, with the source of each figure."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from radhaz.physics.limits.criteria import Effect, Tier
from radhaz.physics.limits.pulses import Multiple, PulseRule
from radhaz.physics.limits.standard import Standard
from radhaz.physics.limits.tables import Levels, Provenance, strictest


class LimitEntry(NamedTuple):
    tier: Tier
    effect: Effect
    levels: Levels
    provenance: Provenance


@dataclass(frozen=True, slots=True)
class Extract:
    standard: Standard
    frequency_mhz: float
    entries: tuple[LimitEntry, ...]
    pulse_rules: tuple[PulseRule, ...]

    def whole_body(self, tier: Tier) -> LimitEntry:
        return next(each for each in self.entries if (each.tier, each.effect) == (tier, Effect.WHOLE_BODY))

    def document(self) -> dict[str, Any]:
        return {
            "standard": self.standard.id,
            "title": self.standard.title,
            "frequency_mhz": self.frequency_mhz,
            **{tier.value: _levels(self.whole_body(tier).levels) for tier in Tier},
            "tables": [
                {"tier": tier, "effect": effect, **_levels(levels), **provenance._asdict()}
                for tier, effect, levels, provenance in self.entries
            ],
            "pulse_rules": [
                {"tiers": each.tiers, "rule": each.rule, **each.provenance._asdict()}
                for each in self.pulse_rules
            ],
            "restrictions": [
                {"tier": tier, "quantity": quantity, "value": value, "mhz": mhz, **provenance._asdict()}
                for quantity, tier, value, mhz, provenance in self.standard.restrictions
            ],
            "summation": self.standard.summation,
            "notes": self.standard.notes,
        }


def extract(standard: Standard, frequency_mhz: float) -> Extract:
    """Raises InputError outside the standard's tables."""
    entries = [each for tier in Tier for each in _entries(standard, tier, frequency_mhz)]
    entries.sort(key=lambda entry: list(Effect).index(entry.effect))
    rules = tuple(each for each in standard.pulse_rules if each.mhz.holds(frequency_mhz))
    return Extract(standard, frequency_mhz, tuple(entries), rules)


def _entries(standard: Standard, tier: Tier, frequency_mhz: float) -> Iterator[LimitEntry]:
    levels = standard.levels(tier, frequency_mhz)
    for table in standard.tables:
        if table.tier is tier and table.effect in levels:
            yield LimitEntry(tier, table.effect, levels[table.effect], table.provenance)
    # A rule on energy has no level of its own, since that depends on the pulses.
    multiples = [rule for rule in standard.rules_at(tier, frequency_mhz) if isinstance(rule, Multiple)]
    if peak := strictest(rule.levels(levels[rule.of], frequency_mhz) for rule in multiples):
        yield LimitEntry(tier, Effect.PEAK, peak, multiples[-1].provenance)


def _levels(levels: Levels) -> dict[str, float | None]:
    return {key: getattr(levels, key) for key in ("e_v_m", "h_a_m", "s_w_m2", "averaging_s")}
