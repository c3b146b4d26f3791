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
    # Daily, because a month's file has no fixed day. A run that finds nothing new is quick.
    schedules:
      - cron: "30 10 * * *"
        timezone: America/New_York
    # The file lock keeps writers apart. This keeps a worker from starting all its missed runs at
    # once, and it is 2 so that a dead run leaves a slot for the next, which clears it up.
    concurrency_limit: &slots 2
    work_pool: &pool
      name: cliots

  - name: alert-retry
    entrypoint: flows.orchestration.alert_retry_flow
    schedules:
      - cron: "*/15 * * * *"
        timezone: America/New_York
    concurrency_limit: *slots
    work_pool: *pool

  - name: backtest
    entrypoint: flows.orchestration.backtest_flow
    schedules:
      - cron: "0 3 1 1,4,7,10 *"
        timezone: America/New_York
    concurrency_limit: *slots
    work_pool: *pool
