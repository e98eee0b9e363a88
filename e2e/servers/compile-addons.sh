#!/bin/sh
# Run by a heavy server's `npm run build`: compiles the given addons for the Node that will run it,
# against that Node's own headers. No install script runs, and nothing is fetched.
set -eu
node="${SERVERS_NODE:-$PWD/../node_modules/.node22/bin/node}"

# Not the flag --nodedir: where npm is set to the system's headers, this variable would win over it.
npm_config_nodedir="$("$node" -p 'path.resolve(process.execPath, "../..")')"
export npm_config_nodedir

# Without optimisation the compile is shorter, and these servers need no speed.
export CFLAGS=-O0 CXXFLAGS=-O0
# conda-forge keeps libuv's headers beside Node's, and not among them.
export CPATH="$npm_config_nodedir/include"
for addon in "$@"; do
  "$node" "$npm_config_node_gyp" rebuild --release --directory="node_modules/$addon"
done
