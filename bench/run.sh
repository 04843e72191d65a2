#!/usr/bin/env bash
# Installs the peers, then runs the benchmark. See docs/performance.md.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source test/peers/environment.sh
peers -r bench/peers/requirements.txt
PEER_PYTHON=$PEER_PYTHON exec node bench/main.mjs "$@"
