# Source this and call `need_checker PATH`. The checkers are kept beside the checkout, so a step ends early without its own.
need_checker() {
  checker=$1
  if [[ ! -f $checker ]]; then
    echo "Skipped: there is no $checker."
    exit 0
  fi
  if ! command -v python3 >/dev/null; then
    apt-get update -qq
    apt-get install -y -qq --no-install-recommends python3
  fi
}
