# OpenDSS runs our exports and our settings, and must agree. The IEEE feeders are kept beside the checkout, not in it.
source test/peers/environment.sh
peers opendssdirect.py==0.9.4
node scripts/build.mjs parser cli
timeout 1200 "$PEER_PYTHON" -B test/peers/opendss.py ../shared/corpus/opendss
