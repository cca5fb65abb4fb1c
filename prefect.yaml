# Runs windpipe on a Prefect work pool; docs/operations.md has the steps.
# The worker needs windpipe installed, and has to see the config, the data and the results at these paths.
name: windpipe
pull: []   # the flow is imported from the installed package, so there is no code to fetch

deployments:
  - name: sites
    description: Assess the sites that have changed, and publish the results.
    entrypoint: windpipe.flows.pipeline.assess_sites
    parameters:
      config: /srv/wind/windpipe.yaml
      wait_for_copies: true
    schedules:
      - {cron: "0 6 * * *", timezone: Europe/Dublin}
    concurrency_limit: 1
    work_pool:
      name: windpipe
      job_variables:
        env:
          DO_NOT_TRACK: "1"
          PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
