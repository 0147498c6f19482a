# Sample alert rules. They expect the daemon to be scraped under the job name "solvane".
groups:
  - name: solvane
    rules:
      - alert: SolvaneDown
        expr: up{job="solvane"} == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "Solvane at {{ $labels.instance }} does not answer"}
      - alert: SolvaneCannotStore
        expr: solvane_state_up == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "The state cannot be written; check the disk, or NATS"}
      - alert: SolvaneSetsMessagesAside
        expr: increase(solvane_cluster_set_aside_total[15m]) > 0
        labels: {severity: warning}
        annotations: {summary: "Messages from NATS or MQTT cannot be used; see /api/v1/cluster/rejected"}
      - alert: SolvaneGetsNoReadings
        expr: >-
          solvane_assets > 0 and on (job, instance) sum by (job, instance)
          (increase(solvane_readings_total{mode="stored", status!="rejected"}[30m])) == 0
        for: 15m
        labels: {severity: critical}
        annotations: {summary: "No reading has been stored for half an hour; check the gateway"}
      - alert: SolvaneRejectsReadings
        expr: >-
          sum by (job, instance) (rate(solvane_readings_total{status="rejected"}[30m]))
          > 0.05 * sum by (job, instance) (rate(solvane_readings_total[30m]))
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Over 5% of readings are rejected; the replies say why"}
      - alert: SolvaneOverloaded
        expr: >-
          sum by (job, instance) (rate(solvane_http_requests_total{code=~"429|503"}[5m]))
          > 0.05 * sum by (job, instance) (rate(solvane_http_requests_total[5m]))
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Over 5% of requests are told to try again"}
      - alert: SolvaneModelBroken
        expr: solvane_model_errors > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "A model file is broken, or two clash; see /api/v1/models"}
      - alert: SolvaneWebhooksStuck
        expr: min_over_time(solvane_webhook_backlog[15m]) > 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "A webhook's receiver is not taking messages"}
      - alert: SolvaneCertificateExpires
        expr: solvane_tls_expiry_timestamp_seconds - time() < 14 * 86400
        labels: {severity: warning}
        annotations: {summary: "The certificate expires within two weeks; renew it and reload"}
      - alert: TurbinesStopped
        expr: solvane_open_alarms{cause="stop"} > 0
        for: 30m
        labels: {severity: warning}
        annotations: {summary: "Turbines stopped in good wind: {{ $value }}"}
