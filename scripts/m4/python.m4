dnl Sets PYTHON to an interpreter that can plot, or to "no", unless the user named one.
AC_DEFUN([ETAWAKE_PYTHON],
  [AC_ARG_VAR([PYTHON], [Python 3 with h5py and matplotlib, for plots; "no" to build without])
   AC_MSG_CHECKING([for a Python with h5py and matplotlib])
   test -n "$PYTHON" || PYTHON=`$SHELL "$srcdir/scripts/find-python"`
   AC_MSG_RESULT([$PYTHON])
   AS_IF([test "$PYTHON" = no],
     [AC_MSG_WARN([etawake plot will not be available, and the end-to-end tests will fail])])])
