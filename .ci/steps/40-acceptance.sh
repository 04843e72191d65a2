# Known optima, replayed in an independent power flow.
source .ci/checker.sh
need_checker ../shared/acceptance/check.py
python3 "$checker"
python3 "$checker" --method search '4-node*' 69-node 69-node-wide 69-node-narrow 69-node-pv 137-node 137-node-day
