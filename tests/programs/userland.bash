# An autoconf, automake and libtool project, built and checked with limpet's utilities in place of the machine's.

# configure takes GNU's sed, grep and awk from anywhere in PATH, so PATH is one folder in which limpet's replace them.
mkdir bin
ln -s /usr/bin/* bin
rm -f bin/{gawk,mawk,nawk}
if [[ -n ${LIMPET_VERSION-} ]]; then
    /bin/bash --install bin --all --force
    [[ bin/sed -ef /bin/bash ]] || exit
fi
PATH=$PWD/bin
set -eo pipefail

mkdir -p source/{lib,m4,tests} build
cd source
cat > configure.ac << 'END'
AC_INIT([count], [2.1])
AC_CONFIG_AUX_DIR([aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([foreign subdir-objects])
AC_PROG_CC
AM_PROG_AR
LT_INIT
AC_PROG_EGREP
AC_CHECK_HEADERS([ctype.h no_such_header.h])
AC_CHECK_FUNCS([strtok_r no_such_function])
AC_CHECK_SIZEOF([int])
AC_SUBST([SEPARATORS], ['&|, '])
AC_DEFINE_UNQUOTED([SEPARATORS], ["$SEPARATORS"], [What stands between words.])
AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile])
AC_CONFIG_FILES([tests/words.sh], [chmod +x tests/words.sh])
AC_OUTPUT
END
cat > Makefile.am << 'END'
ACLOCAL_AMFLAGS = -I m4
lib_LTLIBRARIES = lib/libcount.la
lib_libcount_la_SOURCES = lib/count.c
lib_libcount_la_LDFLAGS = -version-info 2:1:0 -export-symbols-regex '^count_'
bin_PROGRAMS = count
count_LDADD = lib/libcount.la
TESTS = tests/words.sh tests/fails.sh
XFAIL_TESTS = tests/fails.sh
EXTRA_DIST = tests/fails.sh
END
cat > lib/count.c << 'END'
#include "config.h"
#include <string.h>
int hidden;
int count_words(char *text) { return strtok(text, SEPARATORS) ? 1 + count_words(NULL) : hidden; }
END
cat > count.c << 'END'
#include <stdio.h>
int count_words(char *text);
int main(int count, char **words) { return count != 2 || printf("%d\n", count_words(words[1])) < 0; }
END
printf '#!/bin/sh\n./count "a@SEPARATORS@b" | grep -x 2\n' > tests/words.sh.in
printf '#!/bin/sh\n./count\n' > tests/fails.sh
chmod +x tests/fails.sh

autoreconf --install
cd ../build
# Only GNU's and BusyBox's mkdir are trusted by name; for any other, install-sh stands in, which calls it all the same.
../source/configure --prefix="$HOME/installed" MKDIR_P='mkdir -p'
make check
make install dist
cat config.h Makefile test-suite.log lib/.libs/libcount.exp
cksum libtool
tar -tf count-2.1.tar.gz | sort
find ../installed | sort
../installed/bin/count 'one, two & three'
make uninstall distclean
find . ../installed ! -type d
