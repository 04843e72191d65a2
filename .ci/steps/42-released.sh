# The release's promises again, on more files than `npm test` keeps.
source .ci/checker.sh
need_checker ../shared/released/check.py
node scripts/build.mjs cli index periods
python3 "$checker"
