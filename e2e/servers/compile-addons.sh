#!/bin/sh
# Run by a heavy server's `npm run build`: compiles the given addons for the Node that its
# package.json names, against that Node's own headers. No install script runs, and nothing is fetched.
set -eu
node_dir="$PWD/node_modules/node-linux-$(node -p process.arch)"

# Without optimisation the compile is shorter, and these servers need no speed.
export CFLAGS=-O0 CXXFLAGS=-O0
for addon in "$@"; do
  "$node_dir/bin/node" "$npm_config_node_gyp" rebuild --release \
    --directory="node_modules/$addon" --nodedir="$node_dir"
done
