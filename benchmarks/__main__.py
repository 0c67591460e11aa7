import importlib
import pkgutil
import sys

import benchmarks

for module in pkgutil.iter_modules(benchmarks.__path__):
    if not module.name.startswith("_") and hasattr(
        study := importlib.import_module(f"benchmarks.{module.name}"), "main"
    ):
        print(f"\n== {module.name}: {study.__doc__.splitlines()[0]}", flush=True)
        try:
            study.main()
        except FileNotFoundError as error:
            print(f"Skipped: {error}", file=sys.stderr)
