# An autoconf, automake and libtool project, from autoreconf to installation, with a test that fails.

cat > configure.ac << 'END'
AC_INIT([greet], [1.0])
AC_CONFIG_AUX_DIR([aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([foreign])
AC_PROG_CC
AM_PROG_AR
LT_INIT
AC_CHECK_HEADERS([unistd.h no_such_header.h])
AC_CHECK_FUNCS([strdup no_such_function])
AC_CHECK_SIZEOF([long])
AC_ARG_WITH([greeting], [AS_HELP_STRING([--with-greeting=TEXT], [what to say])], [], [with_greeting=hello])
AC_DEFINE_UNQUOTED([GREETING], ["$with_greeting"], [What to say.])
AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
END
cat > Makefile.am << 'END'
ACLOCAL_AMFLAGS = -I m4
lib_LTLIBRARIES = libgreet.la
libgreet_la_SOURCES = greet.c
libgreet_la_LDFLAGS = -version-info 3:1:2
bin_PROGRAMS = hello
hello_LDADD = libgreet.la
TESTS = hello fails.sh skips.sh
END
printf '#include "config.h"\nconst char *greeting(void) { return GREETING; }\n' > greet.c
printf '#include <stdio.h>\nconst char *greeting(void);\nint main(void) { return puts(greeting()) < 0; }\n' > hello.c
printf '#!/bin/sh\n./hello | grep goodbye\n' > fails.sh
printf '#!/bin/sh\nexit 77\n' > skips.sh
chmod +x ./*.sh
mkdir m4

autoreconf --install
./configure --help
./configure --prefix="$PWD/installed" --with-greeting='good day, a$ b'
make check
make install
find installed | sort
cat config.h Makefile test-suite.log
cksum libtool
installed/bin/hello
