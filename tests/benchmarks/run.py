"""Run each benchmark beside its peer, check that the answers agree, and print the ratios.

pip install -e ".[benchmark]"
python tests/benchmarks/run.py [rankine refrigerator village chiller network years]
"""

import importlib
import sys

NAMES = ["rankine", "refrigerator", "village", "chiller", "network", "years"]

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"{name} is not one of {', '.join(NAMES)}")
        for line in importlib.import_module(f"bench_{name}").run():
            print(line, flush=True)
