# The next step builds, so the prepare script need not.
npm ci --include=dev --ignore-scripts --no-audit --no-fund
