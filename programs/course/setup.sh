#!/usr/bin/env bash
# Gradescope runs this once, to build its image. kad is linked statically and comes in the zip, so
# there is nothing to install.
set -euo pipefail

kad=${AUTOGRADER:-/autograder}/source/kad
chmod +x "$kad"
"$kad" --version
