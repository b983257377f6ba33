"""The dashboards beside what Grafana's source does with them. Grafana itself is not run."""

import json

from rig.deployment import DEPLOY


def test_no_state_timeline_loses_its_value_mappings_to_thresholds():
    """`prepareTimelineFields` replaces each value by its threshold in that mode, the default."""
    timelines = [
        panel["fieldConfig"]["defaults"]
        for path in DEPLOY.glob("shore/grafana-*.json")
        for panel in json.loads(path.read_text())["panels"]
        if panel["type"] == "state-timeline"
    ]
    assert timelines
    for field in timelines:
        assert field["mappings"]
        assert field["color"] == {"mode": "fixed", "fixedColor": "purple"}, "an unmapped value is not green"
