# Source this, call `peers PACKAGE==VERSION…`, then run "$PEER_PYTHON".
# The peers are other people's solvers, for cross-checks and the benchmark. The product needs none of them.
peer_home=${FEEDER_PEERS:-$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)/.cache/peers}
PEER_PYTHON=$peer_home/bin/python

peers() {
  if [[ ! -x $peer_home/bin/pip ]]; then
    if ! python3 -c 'import ensurepip, venv' 2>/dev/null; then
      apt-get update -qq
      apt-get install -y -qq --no-install-recommends python3-venv
    fi
    python3 -m venv "$peer_home"
  fi
  "$PEER_PYTHON" -m pip install --quiet --disable-pip-version-check "$@" >&2
}
