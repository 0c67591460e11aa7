"""Great Expectations suites, kept as YAML beside this file, and the code that runs them."""

import os

os.environ["GX_ANALYTICS_ENABLED"] = "false"
