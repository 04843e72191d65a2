# OpenDSS runs our exports and our settings, and must agree. The IEEE feeders are kept beside the checkout, not in it.
source test/peers/environment.sh
peers opendssdirect.py==0.9.4
node scripts/build.mjs parser cli
timeout 1200 "$PEER_PYTHON" -B test/peers/opendss.py ../shared/corpus/opendss

# Random scripts with their properties in any order must give OpenDSS's results.
orders=$(mktemp)
timeout 300 "$PEER_PYTHON" -B test/peers/opendss_orders.py "$orders" 1500 "${FEEDER_SEED:-1}"
FEEDER_ORDERS=$orders npx vitest run test/opendss/orders.test.ts
rm "$orders"
