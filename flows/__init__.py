"""The order of the steps, and the `cliots` command."""

import os

from tasks.network import bypass_proxy_for_loopback

# Prefect reads these when it is imported, and every import of it here comes after this file.
os.environ["DO_NOT_TRACK"] = "1"
os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
os.environ["PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY"] = "false"
# The temporary server's first start misses the default limit of 20 seconds.
os.environ.setdefault("PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS", "120")
# Our matrices are small and parallel work uses processes, so BLAS threads only get in the way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
bypass_proxy_for_loopback()
