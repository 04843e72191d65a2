# Other tools' files, against those tools' own results. The checker is kept beside the checkout, not in it.
checker=../shared/corpus/check.py
if [[ ! -f $checker ]]; then
  echo "Skipped: there is no $checker."
  exit 0
fi
if ! command -v python3 >/dev/null; then
  apt-get update -qq
  apt-get install -y -qq --no-install-recommends python3
fi
for kind in matpower pandapower opendss; do
  python3 "$checker" "$kind"
done
