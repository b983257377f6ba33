"""Print the validation table of docs/safety/physics.md."""

import tempfile
from pathlib import Path

import numpy as np

from validation import comparisons, grazing, wires


def _spread(name, excess_db, for_median=None):
    median_db = np.median(excess_db if for_median is None else excess_db[for_median > 0])
    print(f"| {name} | {len(excess_db)} | least {excess_db.min():+.2f} dB, median {median_db:+.2f} dB |")


def main():
    print("| Comparison | Cases | Ours beside theirs |\n|---|---|---|")
    radii = comparisons.paper_radii()
    worst_m = max(abs(ours - theirs) for _, _, ours, theirs in radii)
    print(
        f"| Šarolić and Modlic's radii, `--method far-field` | {len(radii)} | within {worst_m * 100:.0f} cm |"
    )
    _spread("Whip, stored NEC-2 fields", comparisons.whip_against_stored_nec()[0])
    with tempfile.TemporaryDirectory() as folder:
        live = comparisons.whip_against_live_nec("nec2c", Path(folder), seed=1, count=150)
        bent = wires.wire_against_live_nec("nec2c", Path(folder), seed=1, count=80)
    _spread("Whip, nec2c on seeded whips of 4 to 12 m", live[0])
    _spread("Wire, nec2c on seeded bent wires", bent)
    for kind, excess_db in wires.estimates_against_solved_ships().items():
        _spread(f"{kind.capitalize()} unsolved, on ships with structure", excess_db)
    _spread("Dish, stored aperture integration", *comparisons.dish_against_stored_aperture())
    _spread(
        "Dish, aperture integration of seeded dishes",
        *comparisons.dish_against_live_aperture(seed=1, count=15),
    )
    for metres, ours, measured in comparisons.radar_against_burriesci():
        print(f"| Radar peak at {metres} m, Burriesci et al. | 1 | {ours:.0f} V/m; measured {measured:.0f} |")
    for radar, ours, makers in comparisons.radar_against_makers():
        print(f"| {radar} | 1 | {ours:.2f} m to 10 W/m²; maker {makers} |")
    _spread("Area's ratio over its worst sampled point", comparisons.area_excess_db(range(200)))
    ours, worst = grazing.grazing_ratios(range(300)).T
    excess_db = comparisons.decibels(ours / worst)[ours > 1]
    print(
        f"| The same for a grazing dish beam, where over 1 | {len(excess_db)} "
        f"| least {excess_db.min():+.2f} dB, most {excess_db.max():+.2f} dB |"
    )


if __name__ == "__main__":
    main()
