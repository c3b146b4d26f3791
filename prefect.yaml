# The schedule. `prefect deploy --all` and `cliots serve` both read it; see docs/operations.md.
# Prefect stores this file's values in clear text: secrets belong in the worker's environment.
name: cliots

# The flows come from the installed package, so there is nothing to build, push or pull.
build: null
push: null
pull: []

deployments:
  # The flow itself retries twice, a minute apart.
  - name: monthly
    entrypoint: flows.orchestration.monthly_flow
    parameters:
      source: fred-md
    # After the month's labour data (5 days), production (16), and the late series.
    # A run that finds nothing new publishes nothing.
    schedules:
      - cron: "30 10 8,18,28 * *"
        timezone: America/New_York
    concurrency_limit: 1
    work_pool: &pool
      name: cliots

  - name: alert-retry
    entrypoint: flows.orchestration.alert_retry_flow
    schedules:
      - cron: "*/15 * * * *"
        timezone: America/New_York
    concurrency_limit: 1
    work_pool: *pool

  - name: backtest
    entrypoint: flows.orchestration.backtest_flow
    schedules:
      - cron: "0 3 1 1,4,7,10 *"
        timezone: America/New_York
    concurrency_limit: 1
    work_pool: *pool
