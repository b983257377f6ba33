# What to add to the Prometheus ashore, which must run with --web.enable-remote-write-receiver.
# See docs/reference/shore.md.
global:
  evaluation_interval: 60s

rule_files:
  - fleet.rules.yml
  - radhaz.rules.yml

storage:
  tsdb:
    # After an outage a ship sends samples that are hours old.
    out_of_order_time_window: 6h
