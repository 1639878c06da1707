command: sh plugin.sh
