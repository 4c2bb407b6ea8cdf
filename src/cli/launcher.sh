#!/bin/sh
':' /*
# This head is a shell script, and a comment to Node, which runs the rest of the file.
if [ -z "$DEVPATH" ] || [ -z "$ACTION" ]; then exec node "$0" "$@"; fi
# udev started us. Its sandbox forbids the writable code that V8 compiles to, and it sets no PATH,
# so look for Node where npm put us as well, as under nvm.
self=$(readlink -f "$0")
PATH="${self%/lib/node_modules/camprofile*}/bin:${PATH:+$PATH:}/usr/local/bin:/usr/bin"
export PATH
exec node --jitless "$0" "$@"
*/;
