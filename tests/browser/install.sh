#!/bin/sh
# Makes sure that there is a Chromium to test in. The argument is the Python that has Playwright.
set -eu
python=$1

if "$python" -c 'from harness.driving import chromium
with chromium(): pass' 2>/dev/null; then
    exit 0
fi
if [ "$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium-headless-shell
else
    "$python" -m playwright install --with-deps chromium
fi
