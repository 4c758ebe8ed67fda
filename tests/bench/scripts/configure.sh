# Autoconf's checks. Their messages name the programs that they find, so the header stands for the result.
cd "$DATA/project" || exit
rm -f config.h
"$CONFIG_SHELL" ./configure > /dev/null && cat config.h
