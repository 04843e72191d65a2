# Tables as papers and student projects have them.
source .ci/checker.sh
need_checker ../shared/utility/check.py
source test/peers/environment.sh
peers opendssdirect.py==0.9.4
"$PEER_PYTHON" -B "$checker" 'tables/*'
