AC_PREREQ([2.69])
dnl A release changes this number, and its copies in etawake.h, CITATION.cff and etawake.1.
AC_INIT([etawake], [1.2.0])
dnl Libtool's CURRENT:REVISION:AGE. A release that adds to etawake.h raises CURRENT and AGE, and sets
dnl REVISION to 0. Any other raises REVISION. Nothing is ever removed, so CURRENT - AGE stays 0.
AC_SUBST([LIBRARY_VERSION], [2:0:2])
AC_CONFIG_SRCDIR([include/etawake.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.15 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
LT_INIT([disable-static])
PKG_PROG_PKG_CONFIG

dnl ---- Compiler ----

AC_OPENMP
AS_IF([test "x$ac_cv_prog_c_openmp" = xunsupported],
  [AC_MSG_ERROR([$CC has no OpenMP; use gcc, or install libomp-dev for clang])])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
WARNING_CFLAGS="-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes"
AS_IF([test "x$enable_werror" = xyes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

AC_ARG_ENABLE([sanitizers],
  [AS_HELP_STRING([--enable-sanitizers], [build with AddressSanitizer and UBSan])])
AS_IF([test "x$enable_sanitizers" = xyes],
  [SANITIZER_CFLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all"])
AC_SUBST([SANITIZER_CFLAGS])

AC_SUBST([AVX2_CFLAGS], ["-mavx2 -mfma"])
AC_SUBST([AVX512_CFLAGS], ["-mavx2 -mfma -mavx512f -mavx512dq"])
AC_CACHE_CHECK([whether $CC can build the AVX2 and AVX-512 kernels], [etawake_cv_x86_kernels],
  [saved_CFLAGS=$CFLAGS
   CFLAGS="$CFLAGS $AVX512_CFLAGS"
   AC_LINK_IFELSE(
     [AC_LANG_PROGRAM([[#include <immintrin.h>]], [[return __builtin_cpu_supports("avx512dq");]])],
     [etawake_cv_x86_kernels=yes], [etawake_cv_x86_kernels=no])
   CFLAGS=$saved_CFLAGS])
AS_IF([test $etawake_cv_x86_kernels = yes],
  [AC_DEFINE([HAVE_X86_KERNELS], [1], [Define if the AVX2 and AVX-512 kernels are built.])])
AM_CONDITIONAL([X86_KERNELS], [test $etawake_cv_x86_kernels = yes])

dnl ---- Libraries and Python ----

m4_include([scripts/m4/libraries.m4])
m4_include([scripts/m4/blas.m4])
m4_include([scripts/m4/hdf5.m4])
m4_include([scripts/m4/python.m4])
ETAWAKE_CERF
ETAWAKE_CBLAS
AC_ARG_ENABLE([program],
  [AS_HELP_STRING([--disable-program], [build only the library and the Python package, without HDF5])])
AS_IF([test "x$enable_program" != xno], [ETAWAKE_HDF5
ETAWAKE_PYTHON])
AM_CONDITIONAL([PROGRAM], [test "x$enable_program" != xno])
ETAWAKE_PYTHON_PACKAGE

AC_CONFIG_FILES([Makefile etawake.pc:src/etawake.pc.in
  etawake-uninstalled.pc:src/etawake-uninstalled.pc.in])
AC_OUTPUT
