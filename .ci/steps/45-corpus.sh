# Other tools' files, against those tools' own results.
source .ci/checker.sh
need_checker ../shared/corpus/check.py
for kind in matpower pandapower opendss; do
  python3 "$checker" "$kind"
done
