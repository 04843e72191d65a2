# SCIP solves the exported models, and must reach the optimum of `feeder solve`.
source test/peers/environment.sh
peers pyscipopt==6.3.0 cvxpy==1.9.4
node scripts/build.mjs parser cli
timeout 1200 "$PEER_PYTHON" -B test/peers/scip_check.py
