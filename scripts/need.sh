#!/usr/bin/env bash
# Usage: scripts/need.sh PACKAGE...
# Installs those of the Debian packages that are missing.
set -euo pipefail

missing=()
for package; do
	[[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
if ((${#missing[@]} > 0)); then
	echo "Installing ${missing[*]}"
	apt-get -qq -o Acquire::Retries=3 update
	DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=120 \
		install --no-install-recommends "${missing[@]}" >/dev/null
fi
