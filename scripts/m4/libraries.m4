dnl The libraries that etawake links. Each macro sets NAME_CFLAGS and NAME_LIBS, unless the user did.

dnl ETAWAKE_TRY_LINK(NAME, HEADER, CALL, IF-IT-LINKS, IF-NOT)
AC_DEFUN([ETAWAKE_TRY_LINK],
  [saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS
   CPPFLAGS="$CPPFLAGS $$1_CFLAGS" LIBS="$$1_LIBS $LIBS -lm"
   AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$2>]], [[return (int)$3;]])],
     [linked=yes], [linked=no])
   CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS
   AS_IF([test $linked = yes], [$4], [$5])])

dnl ETAWAKE_PKG_CONFIG(NAME, PACKAGES): the flags of the first package that pkg-config knows.
AC_DEFUN([ETAWAKE_PKG_CONFIG],
  [for package in $2; do
     if test -z "$$1_LIBS" && test -n "$PKG_CONFIG" && $PKG_CONFIG --exists $package; then
       $1_CFLAGS="$$1_CFLAGS `$PKG_CONFIG --cflags $package`"
       $1_LIBS=`$PKG_CONFIG --libs $package`
     fi
   done])

AC_DEFUN([ETAWAKE_CERF],
  [AC_ARG_VAR([CERF_CFLAGS], [compiler flags for libcerf])
   AC_ARG_VAR([CERF_LIBS], [linker flags for libcerf])
   AC_MSG_CHECKING([for libcerf])
   ETAWAKE_PKG_CONFIG([CERF], [libcerf])
   : "${CERF_LIBS:=-lcerf}"
   ETAWAKE_TRY_LINK([CERF], [cerf.h], [dawson(1.0)], [AC_MSG_RESULT([$CERF_LIBS])],
     [AC_MSG_ERROR([libcerf not found: install libcerf-dev, or set CERF_CFLAGS and CERF_LIBS])])])

dnl A BLAS may reserve memory and start threads as it loads, so the spectral solver loads it only when
dnl it is needed. That takes the library's file name, which a test program asks of the loader. Where
dnl that fails, as in a cross build or with a static BLAS, the BLAS is linked as usual.
AC_DEFUN([ETAWAKE_CBLAS_FILE],
  [saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS cblas_file=
   CPPFLAGS="$CPPFLAGS $CBLAS_CFLAGS" LIBS="$CBLAS_LIBS $LIBS -ldl -lm"
   AC_RUN_IFELSE([AC_LANG_PROGRAM([[#define _GNU_SOURCE
#include <cblas.h>
#include <dlfcn.h>
#include <stdio.h>]], [[
       Dl_info found;
       void *product = dlsym(RTLD_NEXT, "cblas_dgemm");
       FILE *out = fopen("conftest.blas", "w");
       return cblas_ddot(0, 0, 1, 0, 1) != 0 || !product || !dladdr(product, &found) ||
              fputs(found.dli_fname, out) < 0 || fclose(out) != 0;]])],
     [cblas_file=`cat conftest.blas`], [], [:])
   LIBS="$saved_LIBS -ldl"
   AS_IF([test -n "$cblas_file"],
     [AC_RUN_IFELSE([AC_LANG_PROGRAM([[#include <dlfcn.h>]],
        [[return !dlopen("$cblas_file", RTLD_NOW);]])], [], [cblas_file=], [:])])
   CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS])

AC_DEFUN([ETAWAKE_CBLAS],
  [AC_ARG_VAR([CBLAS_CFLAGS], [compiler flags for CBLAS])
   AC_ARG_VAR([CBLAS_LIBS], [linker flags for CBLAS])
   AC_MSG_CHECKING([for CBLAS])
   ETAWAKE_PKG_CONFIG([CBLAS], [openblas flexiblas cblas blas])
   : "${CBLAS_LIBS:=-lopenblas}"
   ETAWAKE_TRY_LINK([CBLAS], [cblas.h], [cblas_ddot(0, 0, 1, 0, 1)], [ETAWAKE_CBLAS_FILE],
     [AC_MSG_ERROR([CBLAS not found: install libopenblas-openmp-dev, or set CBLAS_CFLAGS and CBLAS_LIBS])])
   AC_MSG_RESULT([${cblas_file:-$CBLAS_LIBS}])
   AS_IF([test -n "$cblas_file"],
     [AC_DEFINE_UNQUOTED([CBLAS_FILE], ["$cblas_file"], [The BLAS to load when it is needed.])
      CBLAS_LIBS=-ldl])])

dnl The -I, -L and -l flags that the compiler wrapper $h5cc would add.
AC_DEFUN([ETAWAKE_H5CC_FLAGS],
  [for flag in `"$h5cc" -shlib -show -c conftest.c 2>/dev/null; "$h5cc" -shlib -show 2>/dev/null`; do
     AS_CASE([$flag],
       [-I*], [HDF5_CFLAGS="$HDF5_CFLAGS $flag"],
       [-L*|-Wl,*], [HDF5_LIBS="$HDF5_LIBS $flag"])
   done
   HDF5_LIBS="$HDF5_LIBS -lhdf5"])

dnl Prefers HDF5's archives where they link. A shared HDF5 may bring curl and thirty more libraries
dnl for its S3 driver, and loading those takes longer than a small run.
AC_DEFUN([ETAWAKE_STATIC_HDF5],
  [shared_libs=$HDF5_LIBS
   archives=
   for flag in $shared_libs; do
     AS_CASE([$flag], [-lhdf5*], [flag=`echo "$flag" | sed "s/^-l\(.*\)/-l:lib\1.a/"`])
     archives="${archives:+$archives }$flag"
   done
   for filters in "" "-lz" "-lsz -lz" none; do
     AS_IF([test "$filters" = none], [HDF5_LIBS=$shared_libs; break])
     HDF5_LIBS="$archives $filters -ldl -lpthread"
     ETAWAKE_TRY_LINK([HDF5], [hdf5_hl.h], [H5DSis_scale(H5Fopen("", 0, 0))], [break], [])
   done])

AC_DEFUN([ETAWAKE_HDF5],
  [AC_ARG_VAR([HDF5_CFLAGS], [compiler flags for HDF5])
   AC_ARG_VAR([HDF5_LIBS], [linker flags for HDF5])
   AC_ARG_WITH([hdf5], [AS_HELP_STRING([--with-hdf5=PATH],
     [the prefix of an HDF5 installation, or its h5cc (default: pkg-config, then h5cc)])])
   AC_ARG_ENABLE([static-hdf5], [AS_HELP_STRING([--disable-static-hdf5],
     [link the shared HDF5, although the static one starts faster])])
   AC_MSG_CHECKING([for HDF5])
   h5cc=h5cc
   AS_CASE([$with_hdf5],
     [no], [AC_MSG_ERROR([etawake cannot be built without HDF5])],
     [""|yes], [ETAWAKE_PKG_CONFIG([HDF5], [hdf5-serial hdf5])],
     [AS_IF([test -f "$with_hdf5/include/hdf5.h"],
        [HDF5_CFLAGS="-I$with_hdf5/include"
         HDF5_LIBS="-lhdf5"
         for folder in "$with_hdf5/lib" "$with_hdf5/lib64"; do
           test -d "$folder" && HDF5_LIBS="-L$folder -Wl,-rpath,$folder $HDF5_LIBS"
         done],
        [test -f "$with_hdf5" && test -x "$with_hdf5"], [h5cc=$with_hdf5],
        [AC_MSG_ERROR([--with-hdf5: $with_hdf5 is not an h5cc and has no include/hdf5.h])])])
   AS_IF([test -z "$HDF5_LIBS"], [ETAWAKE_H5CC_FLAGS])
   HDF5_LIBS="-lhdf5_hl $HDF5_LIBS"
   ETAWAKE_TRY_LINK([HDF5], [hdf5_hl.h], [H5DSis_scale(H5open())], [],
     [AC_MSG_ERROR([HDF5 and its high-level library not found: install libhdf5-dev, or load its module and use --with-hdf5=PREFIX])])
   AS_IF([test "x$enable_static_hdf5" != xno], [ETAWAKE_STATIC_HDF5])
   AC_MSG_RESULT([$HDF5_LIBS])])
