# Prometheus on board, in agent mode: it scrapes the daemon and sends a small part ashore. See docs/reference/shore.md.
# Replace SHIP_ID with the id in the ship file, and set the url.
global:
  scrape_interval: 60s
  external_labels:
    ship: SHIP_ID

scrape_configs:
  - job_name: radhaz
    static_configs:
      - targets: ["127.0.0.1:8780"]

remote_write:
  - url: https://shore.example.com:9090/api/v1/write
    basic_auth:
      username: SHIP_ID
      password_file: /etc/prometheus/shore-password
    tls_config:
      ca_file: /etc/prometheus/shore.crt
    # Only what the shore's rules and dashboards use.
    write_relabel_configs:
      - action: keep
        source_labels: [__name__, limit, state]
        regex: "up;;\
          |radhaz_area_(level|active|exposure_ratio|dose_ratio);;\
          |radhaz_(alerts|alerts_unacknowledged|transmitter_secured|last_assessment_timestamp_seconds);;\
          |radhaz_(input_up|output_up|broker_up|journal_up|reload_successful);;\
          |radhaz_exclusion_radius_meters;crew;\
          |radhaz_transmitter_state;;(transmitting|unknown)"
      - action: labeldrop
        regex: instance
    metadata_config:
      send: false
    # One request for each scrape, and patience with a link that is down.
    queue_config:
      max_shards: 1
      max_samples_per_send: 2000
      batch_send_deadline: 30s
      min_backoff: 5s
      max_backoff: 2m
