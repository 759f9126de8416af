! Prints the subsonic wake of Dewar and Leykam's paper, and its electric field, on a small grid. It
! uses a plasma and a plan directly. A status of 0 means that the tolerance was met.
!
!     gfortran etawake.f90 wake.f90 $(pkg-config --libs etawake) -o wake
program wake
  use etawake
  implicit none
  integer, parameter :: nx = 4, ny = 2
  real(c_double), target :: x(nx) = [-60, -30, -6, 8], y(ny) = [0, 4]
  real(c_double), target :: ratio(nx, ny), e_x(nx, ny)
  integer(c_int8_t), target :: status(nx, ny)
  type(etawake_options) :: options
  type(etawake_grid) :: grid
  type(etawake_results) :: results
  type(etawake_error) :: error
  type(c_ptr) :: plasma, plan
  integer :: i, j

  plasma = etawake_plasma_new()
  call check(etawake_plasma_add(plasma, etawake_species(omega_p=1d0, v_th=1d0), error))
  options = etawake_options(speed=4d0, tolerance=1d-8, fields=ETAWAKE_ELECTRIC)
  call check(etawake_plan_new(plasma, options, plan, error))
  call etawake_plasma_free(plasma)

  grid = etawake_grid(columns=nx, rows=ny, first=c_loc(x), second=c_loc(y))
  results = etawake_results(phi_ratio=c_loc(ratio), e_x=c_loc(e_x), status=c_loc(status))
  call check(etawake_plan_evaluate(plan, grid, results, error))
  call etawake_plan_free(plan)

  print '(a)', 'x,y,phi_ratio,e_x,status'
  do j = 1, ny
    do i = 1, nx
      print '(2(f6.1, ","), 2(es18.10, ","), i2)', x(i), y(j), ratio(i, j), e_x(i, j), status(i, j)
    end do
  end do

contains

  subroutine check(code)
    use, intrinsic :: iso_fortran_env, only: error_unit
    integer(c_int), intent(in) :: code
    if (code /= ETAWAKE_OK) then
      write (error_unit, '(a)') etawake_message(error)
      error stop 1
    end if
  end subroutine
end program
