# The checker's groups on real feeders, less their slowest cases.
source .ci/checker.sh
need_checker ../shared/utility/check.py
source test/peers/environment.sh
peers opendssdirect.py==0.9.4
# Tables as papers have them, and controls beside OpenDSS's own. The solve of the 8500-node feeder is left out.
"$PEER_PYTHON" -B "$checker" 'tables/*' 'controls/ieee*' 'controls/1*' 'controls/beaten-ieee*' 'controls/beaten-far*'
# The limits of devices and of the grid.
"$PEER_PYTHON" -B "$checker" 'limits/*'
# Files as their own tools solve them. The three large solves, files/solve-*, are left out for their time.
"$PEER_PYTHON" -B "$checker" 'files/[!s]*' 'files/s[!o]*' 'files/source-*'
# Settings for real feeders, and studies on top of them. The 8500-node feeder is slow, and the year's case asserts a time.
"$PEER_PYTHON" -B "$checker" 'answers/[!8y]*'
# Hosting capacities, each judged by a scan of sizes in OpenDSS.
"$PEER_PYTHON" -B "$checker" 'hosting/*'
# Proofs on the IEEE feeders. The day on the 123-node feeder and the 8500-node feeder are left out for their time.
"$PEER_PYTHON" -B "$checker" 'proofs/ieee13*' 'proofs/ieee34*' proofs/ieee123 'proofs/curtailment-*'
# Tuned controls, run by OpenDSS from four starts. The 123-bus day is left out.
"$PEER_PYTHON" -B "$checker" 'tune/13-day'
