# pandapower solves random nets, and our import of each must agree. It also confirms our list of its columns.
source test/peers/environment.sh
peers pandapower==3.5.6
node scripts/build.mjs parser index
timeout 600 "$PEER_PYTHON" -B test/peers/pandapower_check.py
