#!/usr/bin/env bash
# notices.sh NOTICES DEPS: the notices name each package of a deps.json with a licence, and plotly.js.
set -euo pipefail
packages=$(sed -nE '/"libraries"/,$s/^    "(runtimepack\.)?([^"/]+)\/([^"]+)": \{/\2 \3/p' "$2" | grep -viE '^sphere-?mpc')
while read -r package; do
    [[ $(grep -xF -A1 "Package: $package" "$1") == *'Licence: '?* ]] || { echo "No notice of $package" >&2; exit 1; }
done <<<"$packages"
grep -F 'plotly.js v' "$1"
