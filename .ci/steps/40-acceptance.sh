# Known optima, replayed in an independent power flow. The checker is kept beside the checkout, not in it.
checker=../shared/acceptance/check.py
if [[ ! -f $checker ]]; then
  echo "Skipped: there is no $checker."
  exit 0
fi
if ! command -v python3 >/dev/null; then
  apt-get update -qq
  apt-get install -y -qq --no-install-recommends python3
fi
python3 "$checker"
python3 "$checker" --method search '4-node*' 69-node 69-node-wide 69-node-narrow 69-node-pv 137-node 137-node-day
