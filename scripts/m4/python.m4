dnl Sets PYTHON to the first interpreter that can plot, or to "no". The first on PATH often cannot
dnl see the system's packages, so every one is tried, and one that can also run the tests wins.
AC_DEFUN([ETAWAKE_PYTHON],
  [AC_ARG_VAR([PYTHON], [Python 3 with h5py and matplotlib, for plots; "no" to build without])
   AC_MSG_CHECKING([for a Python with h5py and matplotlib])
   python_has() {
     "$[]1" -c 'import sys, importlib.util as u; sys.exit(not all(map(u.find_spec, sys.argv[[1:]])))' \
       $[]2 2>/dev/null
   }
   for modules in "h5py matplotlib pytest" "h5py matplotlib"; do
     saved_IFS=$IFS IFS=$PATH_SEPARATOR
     for folder in $PATH /usr/bin; do
       IFS=$saved_IFS
       if test -z "$PYTHON" && python_has "$folder/python3" "$modules"; then
         PYTHON=$folder/python3
       fi
     done
     IFS=$saved_IFS
   done
   : "${PYTHON:=no}"
   AC_MSG_RESULT([$PYTHON])
   AS_IF([test "$PYTHON" = no], [AC_MSG_WARN([etawake plot will not be available])])
   AM_CONDITIONAL([HAVE_PYTHON], [test "$PYTHON" != no])
   AM_CONDITIONAL([HAVE_PYTEST], [python_has "$PYTHON" pytest])])
